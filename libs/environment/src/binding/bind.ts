import type { LayeredEnvironment } from '../environment.js';
import { BeanbootError, type Problem } from '../errors/beanboot-error.js';
import { describeError } from '../errors/causes.js';
import { childKey, kebabCase, variableOf } from '../keys.js';
import { UNKNOWN } from '../preflight.js';
import { isPlainObject, isPromise } from '../realms.js';
import { learnMembersOf } from '../secrets/members.js';
import { soundsSecret } from '../secrets/recognize.js';
import { MASK } from '../secrets/secrets.js';
import { findIn, NO_MEMBERS, type OriginKind, type Setting } from '../sources/layer.js';
import { objectLayer } from '../sources/objects.js';
import { claimsOf, type Claim } from './claims.js';
import { findList, splitList } from './collections.js';
import {
  blankBehind,
  clearedValue,
  clearing,
  keptPlaceholder,
  keysInPlaceOf,
  placeOf,
  repeatOf,
  textInPlaceOfKeys,
} from './notes.js';
import { mapEntries, settingsUnder, type MapEntry } from './maps.js';
import { nestEntries } from './nest-entries.js';
import type { Place } from './place.js';
import { prop, rulesOf, type Form, type Rules, type Shape } from './prop.js';
import type { SchemaResult, StandardSchema } from './standard-schema.js';

/** One key that a binding asked for. What it shows is worked out when asked, as a later binding may mark the key. */
export interface BoundKey {
  readonly key: string;
  readonly rules: Rules;
  /** The key of the item or entry that it lies in. */
  readonly within?: string;
  readonly origin?: string;
  readonly originKind?: OriginKind;
  isHidden(): boolean;
  /** Its text, with secrets masked. */
  shown(): string | undefined;
}

export interface BindingOptions {
  /** The keys that other bindings declare. */
  readonly claims?: readonly Claim[];
  /** Nothing will use the value, so it marks secrets and lists keys, but runs no schema and warns of nothing. */
  readonly isDormant?: boolean;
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
  readonly #isDormant: boolean;

  constructor(environment: LayeredEnvironment, prefix: string, shape: Shape, options: BindingOptions = {}) {
    this.#environment = environment;
    this.#isDormant = !!options.isDormant;
    const claims = [...claimsOf(shape, prefix), ...(options.claims ?? [])];
    const place = { key: prefix, layers: environment.layers, claims };
    // A prefix is often a word that something else uses too, such as `home`, so a value there is none of ours.
    const draft = rulesOf(shape) ? this.#bind(shape, place) : this.#members(shape, place);
    this.value = () => frozenCopy(draft());
  }

  #bind(shape: Shape, at: Place): Draft {
    const rules = rulesOf(shape);
    if (!rules) return this.#group(shape, at);
    const problemsBefore = this.problems.length;
    const draft = this.#setting(rules, at);
    if (this.problems.length === problemsBefore || !rules.isIgnoredIfInvalid?.(this.#environment)) return draft;

    for (const { message } of this.problems.splice(problemsBefore))
      this.#warn(`${message} It is ignored, as it may be meant for other code.`);
    const keysBefore = this.keys.length;
    const unset = this.#setting(rules, { ...at, layers: [], given: undefined });
    this.keys.length = keysBefore;
    return unset;
  }

  #setting(rules: Rules, at: Place): Draft {
    const place = { ...at, secret: at.secret || rules.secret };
    const { form } = rules;
    if (rules.secret) this.#markUnder(place);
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

  #group(shape: Shape, place: Place): Draft {
    if (place.given) {
      this.#refuse(place, place.given, () => 'Expected an object with keys of its own.');
      return () => undefined;
    }
    this.#warn(textInPlaceOfKeys(place));
    // It is blank, as a YAML key with nothing under it is, or has just been warned of.
    for (const own of place.layers.flatMap((layer) => findIn(layer, place.key) ?? [])) this.#environment.used.add(own);
    return this.#members(shape, place);
  }

  #members(shape: Shape, place: Place): Draft {
    const drafts = Object.entries(shape).map(
      ([name, member]) => [name, this.#bind(member, { ...place, key: childKey(place.key, kebabCase(name)) })] as const,
    );
    return () => Object.fromEntries(drafts.map(([name, draft]) => [name, draft()]));
  }

  #leaf(form: Extract<Form, { kind: 'scalar' | 'schema' }>, rules: Rules, place: Place): Draft {
    const found = place.given ?? this.#environment.find(place.key, place.layers);
    const misshapen = place.given ? undefined : keysInPlaceOf('one value', place);
    this.#warn(misshapen, clearedValue(place.key, place.layers), found && !place.given && repeatOf(found, place));

    const isBlank = !!found && !this.#read(found, place).value.trim();
    const blank = found && isBlank ? blankBehind(found, this.#environment) : undefined;
    if (found && blank) this.#warn(clearing(blank, found));
    const own = isBlank && form.kind === 'scalar' && rules.type !== 'string' ? undefined : found;
    this.#note(rules, place, own);

    const setting = own ?? this.#textDefault(rules, place);
    if (!setting && (form.kind === 'scalar' || rules.optional || rules.fallback !== undefined)) {
      return this.#unset(rules, place, blank ? `${placeOf(blank)} is blank.` : misshapen);
    }
    if (form.kind === 'schema') return this.#validate(form.schema, place, setting);
    const value = setting && form.convert(this.#read(setting, place).value);
    if (value === undefined) this.#refuse(place, setting, () => `Expected ${form.expected}.`);
    // A secret number is logged as a number, which may not be how it was typed.
    if (setting && typeof value === 'number' && this.#environment.secrets.covers(setting)) {
      this.#environment.secrets.add(String(value));
    }
    return () => value;
  }

  #validate(schema: StandardSchema, place: Place, setting: Setting | undefined): Draft {
    let value: unknown;
    // A schema's own words often quote the value, or a piece of it.
    const refuse = (reason: string): void =>
      this.#refuse(place, setting, () =>
        setting && this.#isHidden(place, setting) ? 'Its schema refused it.' : reason,
      );
    const crash = (error: unknown): void => refuse(describeError(error));
    const take = (result: SchemaResult<unknown>): void => {
      if (result.issues) refuse(result.issues.map((issue) => issue.message).join('; '));
      else value = result.value;
    };
    const text = setting && this.#read(setting, place).value;
    try {
      const result = this.#isDormant ? { value } : schema['~standard'].validate(text);
      if (isPromise(result)) this.waits.push(result.then(take, crash));
      else take(result);
    } catch (error) {
      crash(error);
    }
    return () => value;
  }

  #list(item: Shape, rules: Rules, place: Place): Draft {
    const found = place.given ?? findList(place.key, place.layers);
    const misshapen = place.given ? undefined : keysInPlaceOf('a list', place);
    this.#warn(misshapen, clearedValue(place.key, place.layers));
    const itemAt = (at: number, where: Partial<Place>): Draft => {
      const key = `${place.key}[${at}]`;
      return this.#bind(item, {
        key,
        layers: [],
        claims: claimsOf(item, key),
        within: key,
        secret: place.secret,
        ...where,
      });
    };

    let drafts: Draft[];
    if (Array.isArray(found)) drafts = found.map((layer, at) => itemAt(at, { layers: [layer] }));
    else {
      const setting = found ?? this.#textDefault(rules, place);
      const whole = setting && this.#read(setting, place);
      if (!found || !whole?.value.trim()) this.#note(rules, place, found);
      if (!setting || !whole) return this.#unset(rules, place, misshapen);
      const secret = place.secret || this.#environment.secrets.marked.has(setting);
      drafts = splitList(whole.value).map((value, at) => itemAt(at, { given: { ...whole, value }, secret }));
    }
    return () => drafts.map((draft) => draft());
  }

  #map(item: Shape | undefined, rules: Rules, place: Place): Draft {
    this.#warn(textInPlaceOfKeys(place));
    this.#learnDefault(rules, place);
    const entries = mapEntries(place, item, (note) => this.#warn(note));
    if (!entries.length) this.#note(rules, place, undefined);
    if (!entries.length && rules.optional && !rules.fallback) return () => undefined;
    const drafts = entries.flatMap((entry) => this.#entry(item ?? prop.string(), entry));
    return () => {
      const values = drafts.map(([entry, draft]) => [entry, draft()] as const);
      const own = item ? Object.fromEntries(values.map(([{ name }, value]) => [name, value])) : nestEntries(values);
      return { ...(rules.fallback as object), ...own };
    };
  }

  /** One that is only `{}` is left out if its shape demands more. */
  #entry(item: Shape, entry: MapEntry): (readonly [MapEntry, Draft])[] {
    const problemsBefore = this.problems.length;
    const draft = this.#bind(item, entry.place);
    const settings = entry.place.layers.flatMap((layer) => layer.settings);
    const isEmpty = settings.every(({ key }) => key.endsWith(NO_MEMBERS));
    if (!isEmpty || this.problems.length === problemsBefore) return [[entry, draft]];
    this.problems.length = problemsBefore;
    this.#warn(`${entry.place.key} (${settings[0]?.origin}) is left out, because it lacks the keys that it must have.`);
    return [];
  }

  #read(setting: Setting, place: Place): Setting {
    if (place.secret) this.#environment.secrets.marked.add(setting);
    this.#environment.used.add(setting);
    const read = this.#environment.read(setting);
    if (this.#environment.secrets.covers(setting, read.value)) {
      learnMembersOf(read.value, this.#environment.secrets);
      this.#warn(keptPlaceholder(setting, read.value));
    }
    return read;
  }

  /** A mark holds for what another binding reads under the key, too. */
  #markUnder(place: Place): void {
    const { secrets, used } = this.#environment;
    for (const { setting } of place.layers.flatMap((layer) => settingsUnder(place, layer))) {
      secrets.marked.add(setting);
      if (used.has(setting)) this.#environment.read(setting, true);
    }
  }

  #textDefault({ fallback }: Rules, { key }: Place): Setting | undefined {
    if (typeof fallback === 'string') return { key, value: fallback, origin: 'its default' };
  }

  /** A default that is no text may hold secrets as well. */
  #learnDefault({ fallback }: Rules, { key, secret }: Place): void {
    const { secrets } = this.#environment;
    for (const setting of objectLayer({ [key]: fallback }, 'its default').settings) {
      if (secret) secrets.marked.add(setting);
      secrets.learn(setting);
    }
  }

  /** `why` tells of a value that was given but does not count. */
  #unset(rules: Rules, place: Place, why: string | undefined): Draft {
    if (rules.fallback !== undefined) this.#learnDefault(rules, place);
    else if (!rules.optional) this.#refuse(place, undefined, () => `${why ? `${why} ` : ''}Its type is ${rules.type}.`);
    return () => rules.fallback;
  }

  #warn(...notes: (string | false | undefined)[]): void {
    for (const note of notes) if (note && !this.#isDormant) this.#environment.notes.add(note);
  }

  #note(rules: Rules, place: Place, setting: Setting | undefined): void {
    this.keys.push({
      key: place.key,
      rules,
      within: place.within,
      origin: setting?.origin,
      originKind: setting?.originKind,
      isHidden: () => this.#isHidden(place, setting),
      shown: () => setting && this.#show(place, setting),
    });
  }

  #isHidden({ key, secret }: Place, setting: Setting | undefined): boolean {
    return secret || soundsSecret(key) || (!!setting && !!this.#environment.read(setting, true).isHidden);
  }

  #show(place: Place, setting: Setting): string {
    if (this.#isHidden(place, setting)) return MASK;
    // A URL that is mistyped still has its password before the @.
    const text = this.#environment.secrets
      .mask(this.#environment.read(setting, true).value)
      .replace(/(\/\/[^:/]*:)(?!\d+[/?]).+@/, `$1${MASK}@`);
    return text.length > 200 ? `${text.slice(0, 200)}…` : text;
  }

  /** The words are chosen when they are read, as a later binding may mark the key. */
  #refuse(place: Place, setting: Setting | undefined, reason: () => string): void {
    const environment = this.#environment;
    const { key } = place;
    if ((setting ? environment.read(setting, true) : environment.find(key, []))?.value.includes(UNKNOWN)) return;
    const words = (): string =>
      setting
        ? `${key} is ${JSON.stringify(this.#show(place, setting))} (${setting.origin}). ${reason()}`
        : `${key} is not set. ${reason().replace(/\.?$/, '.')} Set ${variableFor(environment, key)}, or the key in a file.`;
    this.problems.push({
      code: 'INVALID_PROPERTY',
      get message() {
        return environment.secrets.mask(words());
      },
    });
  }
}

/** The variable that sets a key in this environment. */
export function variableFor({ options }: LayeredEnvironment, key: string): string {
  return (options.envPrefix ? `${options.envPrefix.toUpperCase()}_` : '') + variableOf(key);
}

/** Copies plain objects and lists, so that a default given by the caller is not frozen under them. */
function frozenCopy(value: unknown): unknown {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy));
  if (!isPlainObject(value)) return value;
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([name, item]) => [name, frozenCopy(item)])));
}
