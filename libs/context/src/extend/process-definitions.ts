import { condition, infoOf, typeOf, type DefinitionInfo, type Type, type TypeLike } from '#conditions';
import { BeanbootError, describeError, type Environment } from '#environment';
import type { BeanBuilder } from '../define/bean-builder.js';
import { Builder, type Sealable } from '../define/builder.js';
import { Registrar, type Registry } from '../define/declarations.js';
import { nameOf, typesOf, type Definition, type Draft } from '../define/definition.js';
import type { Dependency } from '../define/dependency.js';
import type { Import } from '../define/import.js';
import { importable, type Hook } from '../expand/walk.js';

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
  definitions(type?: TypeLike): EditableDefinition[];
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
  const hook: Hook = {
    order,
    async process(lists, importer, environment) {
      const added = new Registrar();
      // A context's own definitions outlive a plan, so changes go to copies.
      const drafts = lists.flatMap((list) => {
        const copies = list.definitions.map((definition): Draft => ({ ...definition }));
        list.definitions = copies;
        return copies.map((draft) => ({ draft, source: list.name }));
      });
      const definitions = (type?: TypeLike): EditableDefinition[] =>
        drafts
          .map(({ draft, source }) => editable(draft, source, added))
          .filter(({ types }) => !type || types.includes(typeOf(type)));

      try {
        await process({ environment, definitions, bean: added.bean.bind(added) });
      } catch (cause) {
        if (cause instanceof BeanbootError) throw cause;
        throw environment.safeError(
          'INVALID_DEFINITION',
          `A definition processor in ${importer} failed: ${describeError(cause)}`,
          cause,
        );
      }
      return added.seal().definitions;
    },
  };
  return importable((walk, site) => walk.hook(hook, site));
}

class Editor extends Builder {
  protected override provide(kind: Definition['kind'], provider: unknown, dependencies?: readonly Dependency[]): this {
    // A bean that was declared by its class alone goes on answering to it.
    if (this.definition.kind === 'class') this.definition.type ??= this.definition.provider as Type;
    this.definition.kind = undefined;
    return super.provide(kind, provider, dependencies);
  }
}

function editable(draft: Draft, source: string, registry: Sealable): EditableDefinition {
  const edit = (): BeanBuilder<unknown> => new Editor(draft, registry) as unknown as BeanBuilder<unknown>;
  const types = typesOf(draft);
  return {
    ...infoOf({ name: nameOf(draft, types), types, definition: draft }),
    source,
    edit,
    remove(message = 'a definition processor removed it') {
      edit().when(condition('removed', () => ({ match: false, message })));
    },
  };
}
