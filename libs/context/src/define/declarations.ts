import { type Token, type Type, type TypeLike } from '#conditions';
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
  private readonly drafts: Definition[] = [];
  private readonly ownImports: Import[] = [];

  bean(): BeanBuilder<unknown, false>;
  bean<T extends Promise<unknown>>(type: Token<T>): BuilderOfPromise<T>;
  bean<T>(type: TypeLike<T>): BeanBuilder<T>;
  bean(type?: TypeLike): unknown {
    // A type that is `undefined` is a mistake, and none at all is not.
    return this.declare(type, arguments.length ? 'typed' : 'untyped');
  }

  import(...imports: readonly (Import | readonly Import[])[]): this {
    if (this.sealed) registrationClosed();
    for (const item of imports.flat()) this.ownImports.push(item);
    return this;
  }

  /** Closes registration, and gives what has been declared. */
  seal(): Declarations {
    this.sealed = true;
    return { definitions: this.drafts, imports: this.ownImports };
  }

  protected declare(given: TypeLike | undefined, kind: 'untyped' | 'typed' | 'override'): unknown {
    if (this.sealed) registrationClosed();
    const type = given as Type | undefined;
    const draft = createDraft(type);
    if (kind !== 'untyped' && Object(type) !== type) draft.flaw = 'type';
    if (kind === 'override') draft.overrides = type;
    this.drafts.push(draft);
    return new Builder(draft, this);
  }
}
