import type { LayeredEnvironment } from '../environment.js';
import { BeanbootError, type Problem } from '../errors/beanboot-error.js';
import { describeError } from '../errors/causes.js';
import { childKey, kebabCase, variableOf } from '../keys.js';
import { UNKNOWN } from '../preflight.js';
import { isPlainObject, isPromise } from '../realms.js';
import { isSecret, MASK, redact } from '../secrets.js';
import type { Setting } from '../sources/layer.js';
import { findList, splitList } from './collections.js';
import { mapEntries, nestEntries } from './maps.js';
import type { Place } from './place.js';
import { prop, rulesOf, type Form, type Rules, type Shape } from './prop.js';
import type { SchemaResult, StandardSchema } from './standard-schema.js';

/** One key that a binding asked for. `shown` is its text, with secrets masked. */
export interface BoundKey {
  readonly key: string;
  readonly rules: Rules;
  readonly secret: boolean;
  readonly origin?: string;
  readonly shown?: string;
}

/** A value that may be taken once every schema has answered. */
type Draft = () => unknown;

/** Binds the settings under a prefix to a shape, collecting every problem rather than stopping at the first. */
export class Binding {
  readonly problems: Problem[] = [];
  readonly keys: BoundKey[] = [];
  /** Schemas that validate asynchronously. `problems` and `value()` are complete once these have settled. */
  readonly waits: Promise<void>[] = [];
  readonly value: Draft;
  readonly #environment: LayeredEnvironment;

  constructor(environment: LayeredEnvironment, prefix: string, shape: Shape) {
    this.#environment = environment;
    const draft = this.#bind(shape, { key: prefix, layers: environment.layers });
    this.value = () => frozenCopy(draft());
  }

  #bind(shape: Shape, at: Place): Draft {
    const rules = rulesOf(shape);
    if (!rules) return this.#group(shape as Record<string, Shape>, at);
    const place = { ...at, secret: at.secret || rules.secret };
    const { form } = rules;
    try {
      if (form.kind === 'list') return this.#list(form.item, rules, place);
      if (form.kind === 'map') return this.#map(form.item, rules, place);
      return this.#leaf(form, rules, place);
    } catch (error) {
      if (!(error instanceof BeanbootError)) throw error;
      this.problems.push(...error.problems);
      return () => undefined;
    }
  }

  #group(shapes: Record<string, Shape>, place: Place): Draft {
    const { given, layers, secret } = place;
    if (given) {
      this.#refuse(place, given, 'Expected an object with keys of its own.');
      return () => undefined;
    }
    return objectOf(
      Object.entries(shapes).map(([name, shape]) => [
        name,
        this.#bind(shape, { key: childKey(place.key, kebabCase(name)), layers, secret }),
      ]),
    );
  }

  #leaf(form: Extract<Form, { kind: 'scalar' | 'schema' }>, rules: Rules, place: Place): Draft {
    const found = place.given ?? this.#environment.find(place.key, place.layers);
    let setting = found && this.#read(found, place);
    if (form.kind === 'scalar' && rules.type !== 'string' && !setting?.value.trim()) setting = undefined;
    this.#note(rules, place, setting);
    setting ??= this.#textDefault(rules, place);
    if (!setting && (form.kind === 'scalar' || rules.optional || rules.fallback !== undefined)) {
      return this.#unset(rules, place);
    }
    if (form.kind === 'schema') return this.#validate(form.schema, place, setting);
    const value = setting && form.convert(setting.value);
    if (value === undefined) this.#refuse(place, setting, `Expected ${form.expected}.`);
    return () => value;
  }

  #validate(schema: StandardSchema, place: Place, setting: Setting | undefined): Draft {
    let value: unknown;
    // A schema's own words often quote the value, or a piece of it.
    const refuse = (reason: string): void =>
      this.#refuse(place, setting, setting?.secret ? 'Its schema refused it.' : reason);
    const crash = (error: unknown): void => refuse(describeError(error));
    const take = (result: SchemaResult<unknown>): void => {
      if (result.issues) refuse(result.issues.map((issue) => issue.message).join('; '));
      else value = result.value;
    };
    try {
      const result = schema['~standard'].validate(setting?.value);
      if (isPromise(result)) this.waits.push(result.then(take, crash));
      else take(result);
    } catch (error) {
      crash(error);
    }
    return () => value;
  }

  #list(item: Shape, rules: Rules, place: Place): Draft {
    const found = place.given ?? findList(place.key, place.layers);
    const itemAt = (at: number, where: Partial<Place>): Draft =>
      this.#bind(item, { key: `${place.key}[${at}]`, layers: [], secret: place.secret, ...where });
    let drafts: Draft[];
    if (Array.isArray(found)) drafts = found.map((layer, at) => itemAt(at, { layers: [layer] }));
    else {
      const read = found && this.#read(found, place);
      const whole = read ?? this.#textDefault(rules, place);
      if (!read?.value.trim()) this.#note(rules, place, read);
      if (!whole) return this.#unset(rules, place);
      drafts = splitList(whole.value).map((value, at) => itemAt(at, { given: { ...whole, value } }));
    }
    return () => drafts.map((draft) => draft());
  }

  #map(item: Shape | undefined, rules: Rules, place: Place): Draft {
    const kind = item && rulesOf(item)?.form.kind;
    const entries = mapEntries(place, !item || kind === 'scalar' || kind === 'schema');
    if (!entries.length) this.#note(rules, place, undefined);
    if (!entries.length && rules.optional && !rules.fallback) return () => undefined;
    const drafts = entries.map((entry) => [entry, this.#bind(item ?? prop.string(), entry.place)] as const);
    return () => {
      const values = drafts.map(([entry, draft]) => [entry, draft()] as const);
      const own = item ? Object.fromEntries(values.map(([{ name }, value]) => [name, value])) : nestEntries(values);
      return { ...(rules.fallback as object), ...own };
    };
  }

  #read(found: Setting, place: Place): Setting {
    this.#environment.used.add(found);
    return this.#environment.read(isSecret(place) ? { ...found, secret: true } : found);
  }

  #textDefault({ fallback }: Rules, place: Place): Setting | undefined {
    if (typeof fallback === 'string')
      return this.#read({ key: place.key, value: fallback, origin: 'its default' }, place);
  }

  #unset(rules: Rules, place: Place): Draft {
    if (!rules.optional && rules.fallback === undefined) this.#refuse(place, undefined, `Its type is ${rules.type}.`);
    return () => rules.fallback;
  }

  #note(rules: Rules, place: Place, setting: Setting | undefined): void {
    const secret = setting?.secret || isSecret(place);
    this.keys.push({ key: place.key, rules, secret, origin: setting?.origin, shown: setting && show(setting) });
  }

  #refuse({ key }: Place, setting: Setting | undefined, reason: string): void {
    if ((setting ?? this.#environment.find(key, []))?.value.includes(UNKNOWN)) return;
    const message = setting
      ? `${key} is ${JSON.stringify(show(setting))} (${setting.origin}). ${reason}`
      : `${key} is not set. ${reason.replace(/\.?$/, '.')} Set ${variableFor(this.#environment, key)}, or the key in a file.`;
    this.problems.push({ code: 'INVALID_PROPERTY', message: redact(message, []) });
  }
}

/** The variable that sets a key in this environment. */
export function variableFor({ options }: LayeredEnvironment, key: string): string {
  return (options.envPrefix ? `${options.envPrefix.toUpperCase()}_` : '') + variableOf(key);
}

function show({ value, secret }: Setting): string {
  const text = secret ? MASK : redact(value, []);
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

function objectOf(drafts: readonly (readonly [string, Draft])[]): Draft {
  return () => Object.fromEntries(drafts.map(([name, draft]) => [name, draft()]));
}

/** Copies plain objects and lists, so that a default given by the caller is not frozen under them. */
function frozenCopy(value: unknown): unknown {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy));
  if (!isPlainObject(value)) return value;
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([name, item]) => [name, frozenCopy(item)])));
}
