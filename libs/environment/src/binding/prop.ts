import type { Environment } from '../environment.js';
import { toDataSize, type DataUnit } from './data-size.js';
import { toDuration, type DurationUnit } from './duration.js';
import { toBoolean, toChoice, toInteger, toNumber, toUrl } from './scalars.js';
import type { StandardSchema } from './standard-schema.js';

/** What a setting or a group of settings looks like. */
export type Shape = Prop<unknown> | StandardSchema | { readonly [name: string]: Shape };

/** The value that binding a shape gives. */
export type Bound<S> =
  S extends Prop<infer T>
    ? T
    : S extends { readonly '~standard': { readonly types?: { readonly output: infer T } | undefined } }
      ? T
      : { readonly [K in keyof S]: Bound<S[K]> };

/** A map with no shape given: text, nested as its keys are. */
export interface NestedText {
  readonly [name: string]: string | NestedText;
}

export type Form =
  | { readonly kind: 'scalar'; readonly expected: string; readonly convert: (text: string) => unknown }
  | { readonly kind: 'schema'; readonly schema: StandardSchema }
  | { readonly kind: 'list'; readonly item: Shape }
  | { readonly kind: 'map'; readonly item?: Shape };

export interface Rules {
  readonly type: string;
  readonly form: Form;
  readonly optional?: boolean;
  readonly fallback?: unknown;
  readonly secret?: boolean;
  readonly description?: string;
  /** Whether a value that cannot be read counts as unset. */
  readonly isIgnoredIfInvalid?: (environment: Environment) => boolean;
}

declare const bound: unique symbol;

/** Stands in for `instanceof`, which would miss a setting that the other module format made. */
const IS_PROP = /* @__PURE__ */ Symbol.for('beanboot.prop');

/** One setting. It is required unless made optional or given a default. Each method returns a new one. */
export class Prop<out T> {
  declare readonly [bound]: T;
  /** @internal */
  readonly rules: Rules;

  /** @internal */
  constructor(rules: Rules) {
    this.rules = rules;
    Object.defineProperty(this, IS_PROP, { value: true });
  }

  optional(): Prop<T | undefined> {
    return new Prop({ ...this.rules, optional: true });
  }

  /** The value when nothing sets one: the value itself, or text as a source would give it, such as `'5s'`. */
  default(value: NonNullable<T> | string): Prop<NonNullable<T>> {
    if (this.rules.form.kind === 'map' && typeof value === 'string' && value) {
      throw new TypeError(`The default of a map cannot be text. Give it an object, such as { name: 'value' }.`);
    }
    return new Prop({ ...this.rules, fallback: value });
  }

  /** Keeps the value out of reports, errors and logs. */
  secret(): Prop<T> {
    return new Prop({ ...this.rules, secret: true });
  }

  /** A line for `beanboot properties`. */
  describe(description: string): Prop<T> {
    return new Prop({ ...this.rules, description });
  }
}

/** A setting with named entries. No text stands for those, so its default is an object. */
export interface MapProp<out T> extends Prop<T> {
  optional(): MapProp<T | undefined>;
  default(value: NonNullable<T>): MapProp<NonNullable<T>>;
  secret(): MapProp<T>;
  describe(description: string): MapProp<T>;
}

/** A setting of one value. `convert` gives `undefined` for text that is not as `expected`. */
export function scalar<T>(type: string, expected: string, convert: (text: string) => T | undefined): Prop<T> {
  return new Prop({ type, form: { kind: 'scalar', expected, convert } });
}

/** The rules of a shape, or `undefined` for a group of settings. */
export function rulesOf(shape: Shape): Rules | undefined {
  if (IS_PROP in shape) return (shape as unknown as Prop<unknown>).rules;
  if ('~standard' in shape) return prop.schema(shape as StandardSchema).rules;
}

/**
 * For a key that a later release of a starter adds, and that people may have been using for code of their own. Where
 * `when` holds, a value that cannot be read counts as unset, with a warning. The setting must be optional or have a default.
 */
export function ignoredIfInvalid<T>(setting: Prop<T>, when: (environment: Environment) => boolean): Prop<T> {
  return new Prop({ ...setting.rules, isIgnoredIfInvalid: when });
}

/** Has a setting read more words, given in lower case, as others: `withSynonyms(prop.boolean(), { y: 'yes' })`. */
export function withSynonyms<T>(setting: Prop<T>, synonyms: Readonly<Record<string, string>>): Prop<T> {
  const { form } = setting.rules;
  if (form.kind !== 'scalar')
    throw new TypeError('Only a setting of one value can have synonyms. Give them to its items.');
  const words = new Map(Object.entries(synonyms));
  const convert = (text: string): unknown => form.convert(words.get(text.trim().toLowerCase()) ?? text);
  return new Prop({ ...setting.rules, form: { ...form, convert } });
}

const typeOf = (shape?: Shape): string => (shape ? (rulesOf(shape)?.type ?? 'object') : 'anything');

/** The kinds of setting that `properties()` binds. Blank text counts as unset, except for strings and lists. */
export const prop = {
  /** The text as typed. */
  string: (): Prop<string> => scalar('string', 'text', (text) => text),
  /** A whole number that JavaScript holds exactly. */
  integer: (): Prop<number> => scalar('integer', 'a whole number within ±9007199254740991', toInteger),
  number: (): Prop<number> => scalar('number', 'a number, such as 0.5', toNumber),
  boolean: (): Prop<boolean> => scalar('boolean', 'true or false (or on, off, yes, no, 1, 0)', toBoolean),
  /** Milliseconds. `unit` is that of a bare number. */
  duration: (unit: DurationUnit = 'ms'): Prop<number> =>
    scalar('duration', 'a duration, such as 500ms, 5s or 1h30m', (text) => toDuration(text, unit)),
  /** Bytes. `unit` is that of a bare number. */
  dataSize: (unit: DataUnit = 'B'): Prop<number> =>
    scalar('data size', 'a size, such as 512KB or 1.5MB', (text) => toDataSize(text, unit)),
  /** An absolute URL, as text. */
  url: (): Prop<string> => scalar('url', 'a URL, such as https://example.com', toUrl),
  /** One of the choices, in any letter case: `prop.oneOf('debug', 'info')`. */
  oneOf: <const T extends string>(...choices: readonly (T | readonly T[])[]): Prop<T> => {
    const names = choices.flat() as T[];
    return scalar(names.join('|'), `one of ${names.join(', ')}`, (text) => toChoice(text, names));
  },
  /** Comma-separated text or numbered keys, taken whole from the highest source that has any. */
  list: <S extends Shape>(item: S): Prop<readonly Bound<S>[]> =>
    new Prop({ type: `list of ${typeOf(item)}`, form: { kind: 'list', item } }),
  /** Named entries, merged across sources. With none set it is empty. */
  map: <S extends Shape | undefined = undefined>(
    item?: S,
  ): MapProp<S extends undefined ? NestedText : Readonly<Record<string, Bound<S>>>> =>
    new Prop({ type: `map of ${typeOf(item)}`, form: { kind: 'map', item } }),
  /** A Standard Schema that also needs `.secret()` or `.describe()`. A bare schema is a leaf already. */
  schema: <S extends StandardSchema>(schema: S): Prop<Bound<S>> =>
    new Prop({ type: `${schema['~standard'].vendor} schema`, form: { kind: 'schema', schema } }),
};
