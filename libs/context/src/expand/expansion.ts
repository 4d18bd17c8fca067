import { nameKey, tagKey, type Candidate, type Key, type Screening, type Type } from '#conditions';
import type { BeanbootError, LayeredEnvironment, Problem } from '#environment';
import { EMPTY, nameOf, typesOf, type Definition } from '../define/definition.js';

/** What the second stage gives: the configurations and beans that a context may have, in order of precedence. */
export interface Expansion {
  /** With the sources that configurations attach. */
  readonly environment: LayeredEnvironment;
  readonly beans: readonly Bean[];
  /** Those and the configurations. */
  readonly candidates: readonly (Imported | Bean)[];
  /** What this round assumed of configurations, and their verdicts contradict. It stands only if there is nothing. */
  misjudged(isApplied: IsApplied): Misjudged[];
  /** What the configurations that are applied come to. */
  applied(isApplied: IsApplied): Applied;
  /** What those that were not expanded would have brought. It is for the report, and runs no selector. */
  preview(): Preview;
  notes(): string[];
  startersOff(): StarterOff[];
}

/** Says whether a configuration is applied, once that has been decided. */
export type IsApplied = (configuration: Imported) => boolean;

/** The effects or the contents of a configuration, as `HeldBack` knows them. */
export interface Misjudged {
  readonly id: string;
  readonly name: string;
}

export interface Applied {
  /** The order of precedence once more, now that skipped configurations give nothing a place. */
  readonly configurations: readonly {
    readonly configuration: Imported;
    /** `application`, or the chain of packages that brought it. */ readonly origin: string;
  }[];
  readonly beans: readonly Bean[];
  readonly faults: readonly ImportFault[];
  readonly wrappers: readonly Wrapper[];
  /** The first adviser that has anything to say wins. */
  readonly advise: Advise;
}

export interface Preview {
  /** For a configuration, those that only it would have imported. */
  readonly nested: ReadonlyMap<Imported, readonly Imported[]>;
  readonly beans: readonly Bean[];
}

/** A configuration as one context imports it. */
export interface Imported extends Candidate {
  readonly kind: 'configuration';
  /** Its importers. One that the application imports needs none. */
  readonly declaredBy: readonly Imported[] | undefined;
  readonly screening: Screening;
  readonly isExcluded: boolean;
}

/** A definition as one context declares it. */
export class Bean implements Candidate {
  readonly kind = 'bean';
  readonly to: number;

  constructor(
    readonly definition: Definition,
    /** How many ancestors its context has. With `from`, this tells it from every other bean of the family. */
    readonly generation: number,
    readonly from: number,
    /** Its configuration, unless it is the application's own. What a shared processor adds has several. */
    readonly declaredBy?: readonly Imported[],
    readonly types: readonly Type[] = typesOf(definition),
  ) {
    this.to = from + 1;
  }

  /** A healthy start never asks. In a bundle, a class's name is a getter that would have to be compiled. */
  get name(): string {
    return nameOf(this.definition, this.types);
  }

  /** The names that it answers to. */
  get givenNames(): readonly string[] {
    const { name, otherNames } = this.definition;
    return name || otherNames ? [...new Set([name || EMPTY, otherNames ?? EMPTY].flat())] : EMPTY;
  }

  /** What it is found by. A qualified one is found by name only. */
  get keys(): readonly Key[] {
    const { tags, qualified } = this.definition;
    if (this.givenNames === EMPTY && !qualified && !tags.length) return this.types;
    const names = this.givenNames.map(nameKey);
    return qualified ? names : [...names, ...this.types, ...new Set(tags.map(tagKey))];
  }

  /** The same bean, with other marks or declared types. */
  with(change: Partial<Definition>): Bean {
    return new Bean({ ...this.definition, ...change }, this.generation, this.from, this.declaredBy, this.types);
  }
}

/** Something that is no import was imported, or else a fault in words. */
export type ImportFault =
  | {
      readonly code: 'INVALID_DEFINITION';
      readonly flaw: 'import' | 'type';
      readonly importer?: string;
      /** The name of what was imported, if it has one, as a class does. */
      readonly wantedName?: string;
    }
  | Problem
  | BeanbootError;

declare const wrapperBrand: unique symbol;

/** Stands between some beans and those who get them. Only the wiring looks inside. */
export interface Wrapper {
  readonly [wrapperBrand]: true;
}

/** Gives the error with advice added, if there is any. `cause` is given apart, since one with a secret is not attached. */
export type Advise = (error: BeanbootError, cause: unknown) => BeanbootError | undefined;

export type Adviser = (
  error: BeanbootError,
  cause: unknown,
  environment: LayeredEnvironment,
) => BeanbootError | undefined;

/** Why a starter's beans are absent. Without a `name`, it holds for every starter. */
export interface StarterOff {
  readonly name?: string;
  readonly message: string;
}
