import { typeOf, type Token, type TypeLike } from '#conditions';
import type { BeanBuilder, BuilderOfPromise } from './bean-builder.js';
import { Builder, registrationClosed } from './builder.js';
import { createDraft, type Definition } from './definition.js';
import type { Import } from './import.js';

/** What the first stage gives: all that a context or a configuration has declared, as data. */
export interface Declarations {
  readonly definitions: readonly Definition[];
  readonly imports: readonly Import[];
}

/** Where beans and imports are declared: a context, or the inside of a configuration. */
export interface Registry {
  /** Begins a definition. Give it exactly one of `.class()`, `.factory()` and `.value()`. */
  bean(): BeanBuilder<unknown, false>;
  bean<T extends Promise<unknown>>(type: Token<T>): BuilderOfPromise<T>;
  bean<T>(type: TypeLike<T>): BeanBuilder<T>;
  /** Adds configurations, selectors and other imports. */
  import(...imports: readonly (Import | readonly Import[])[]): this;
}

/** Takes declarations until it is sealed. */
export class Registrar implements Registry {
  sealed = false;
  private readonly definitions: Definition[] = [];
  private readonly imports: Import[] = [];

  bean(): BeanBuilder<unknown, false>;
  bean<T extends Promise<unknown>>(type: Token<T>): BuilderOfPromise<T>;
  bean<T>(type: TypeLike<T>): BeanBuilder<T>;
  bean(...given: [TypeLike?]): unknown {
    return this.declare(given, false);
  }

  import(...imports: readonly (Import | readonly Import[])[]): this {
    if (this.sealed) registrationClosed();
    for (const item of imports.flat()) this.imports.push(item);
    return this;
  }

  /** Closes registration, and gives what has been declared. */
  seal(): Declarations {
    this.sealed = true;
    return { definitions: this.definitions, imports: this.imports };
  }

  /** `given` is a list, since a type that is `undefined` is a mistake, and none at all is not. */
  protected declare(given: readonly [TypeLike?], isOverride: boolean): unknown {
    if (this.sealed) registrationClosed();
    const type = given[0] && typeOf(given[0]);
    const draft = createDraft(type);
    if (given.length && Object(type) !== type) draft.flaw = 'type';
    if (isOverride) draft.overrides = type;
    this.definitions.push(draft);
    return new Builder(draft, this);
  }
}
