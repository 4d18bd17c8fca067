import { condition, infoOf, type DefinitionInfo, type Type } from '#conditions';
import { BeanbootError, describeError, type Environment } from '#environment';
import type { Registry } from '../context.js';
import type { BeanBuilder } from '../define/bean-builder.js';
import { Builder } from '../define/builder.js';
import { Declarations } from '../define/declarations.js';
import type { Definition } from '../define/definition.js';
import type { Dependency } from '../define/dependency.js';
import { importable, type Import } from '../define/import.js';
import type { Hook } from '../expand/expansion.js';
import { createBean } from '../plan/bean.js';
import type { Plan } from '../plan/plan.js';

/** A definition that has not been decided yet. */
export interface EditableDefinition extends DefinitionInfo {
  /** The name of its configuration, or `application`. */
  readonly source: string;
  /** A builder that changes it for this context alone. A class, factory or value given here replaces its own. */
  edit(): BeanBuilder<unknown>;
  /** Skips it. The report shows the reason. */
  remove(reason?: string): void;
}

export interface DefinitionRegistry extends Pick<Registry, 'bean'> {
  readonly environment: Environment;
  /** The definitions so far, in order of precedence. With a type, only those that answer to it. */
  definitions(type?: Type): EditableDefinition[];
}

/**
 * Adds or changes definitions before any is decided. Processors run by `order`, from low to high.
 *
 * @example
 * context.import(processDefinitions((registry) => registry.definitions().forEach((it) => it.edit().lazy())));
 */
export function processDefinitions(
  process: (registry: DefinitionRegistry) => unknown,
  { order = 0 }: { readonly order?: number } = {},
): Import {
  const run: Hook['run'] = async (plan, [importer], nodes) => {
    const environment = plan.environment!;
    const added = new Declarations();
    // The context's own definitions outlive a plan, so changes go to copies.
    for (const node of nodes) node.definitions = node.definitions.map((definition) => ({ ...definition }));
    const definitions = (type?: Type): EditableDefinition[] =>
      nodes
        .filter((node) => node.registered !== false)
        .flatMap((node) => node.definitions.map((definition) => editable(plan, definition, node.name, added)))
        .filter((definition) => !type || definition.types.includes(type));
    try {
      await process({ environment, definitions, bean: added.bean.bind(added) });
    } catch (cause) {
      if (cause instanceof BeanbootError) throw cause;
      const message = `A definition processor in ${importer!.name} failed: ${describeError(cause)}`;
      throw environment.failure('INVALID_DEFINITION', message, cause);
    }
    added.sealed = true;
    importer!.definitions = importer!.definitions.concat(added.definitions);
  };
  const hook = { stage: 'definitions', order, run } as const;
  return importable((expansion, site) => expansion.hook(hook, site));
}

class Editor extends Builder {
  protected override provide(kind: Definition['kind'], provider: unknown, dependencies?: readonly Dependency[]): this {
    // A bean that was declared by its class alone goes on answering to it.
    if (this.definition.kind === 'class') this.definition.type ??= this.definition.provider as Type;
    this.definition.kind = undefined;
    return super.provide(kind, provider, dependencies);
  }
}

function editable(plan: Plan, copy: Definition, source: string, registry: Declarations): EditableDefinition {
  const edit = (): BeanBuilder<unknown> => new Editor(copy, registry) as unknown as BeanBuilder<unknown>;
  return {
    ...infoOf(createBean(plan, copy, 0)),
    source,
    edit,
    remove(message = 'a definition processor removed it') {
      edit().when(condition('removed', () => ({ match: false, message })));
    },
  };
}
