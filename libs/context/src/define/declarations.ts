import type { Type } from '#conditions';
import type { Registry } from '../context.js';
import type { BeanBuilder } from './bean-builder.js';
import { Builder, registrationClosed } from './builder.js';
import { createDefinition, type Definition } from './definition.js';
import type { Import, Importable } from './import.js';

/** What a context or a configuration declares. */
export class Declarations implements Registry {
  readonly definitions: Definition[] = [];
  readonly imports: Importable[] = [];
  sealed = false;

  bean(): BeanBuilder<unknown, false>;
  bean<T>(type: Type<T>): BeanBuilder<T>;
  bean(type?: Type): unknown {
    return this.declare(type, arguments.length > 0);
  }

  import(...imports: readonly (Import | readonly Import[])[]): this {
    if (this.sealed) registrationClosed();
    for (const item of imports.flat()) this.imports.push(item as Importable);
    return this;
  }

  protected declare<T>(type: Type<T> | undefined, typed: boolean, overrides?: boolean): BeanBuilder<T> {
    if (this.sealed) registrationClosed();
    const definition = createDefinition(type);
    if (typed && Object(type) !== type) definition.flaw = 'type';
    if (overrides) definition.overrides = definition.primary = true;
    this.definitions.push(definition);
    return new Builder(definition, this) as unknown as BeanBuilder<T>;
  }
}
