import { identityOf, kebabCase } from '../keys.js';

/**
 * What sort of place a setting comes from. `option` is the `properties` or `profiles` of a context, `json` is the
 * text of `beanboot.application.json`, and `build` is what was fixed as a bundle was built.
 */
export type OriginKind = 'option' | 'argument' | 'json' | 'variable' | 'build' | 'file' | 'source' | 'default';

/** One key and its text, as a source wrote them. */
export interface Setting {
  readonly key: string;
  readonly value: string;
  /** For people to read. Code asks `originKind`, which text that is no source's lacks. */
  readonly origin: string;
  readonly originKind?: OriginKind;
  /** It comes from a secret source. */
  readonly secret?: boolean;
  /** Not to be searched for placeholders: they are filled already, it was quoted, or it comes from a secret source. */
  readonly literal?: boolean;
  /** What a character after a placeholder's colon means, where it is not the start of a default. */
  readonly operators?: Readonly<Record<string, Operator>>;
  /** Of a setting that has been read, whether a report is to leave its value out. */
  readonly isHidden?: boolean;
}

/** Gives a placeholder's text from the value of its key, or `undefined` to have that reported as unset. */
export type Operator = (value: string | undefined, operand: () => string) => string | undefined;

/** The last part of a key that stands for an object without members. It sets nothing, but it can be a map's entry. */
export const NO_MEMBERS = '[{}]';

/** One level of precedence. Variables spell keys with underscores; files are checked for unknown keys. */
export interface Layer {
  readonly settings: readonly Setting[];
  readonly kind?: 'variables' | 'file';
  /** For a config file, its path from the root. */
  readonly path?: string;
  /** The source that gave it, unless that is one of files, and the time when it did. */
  readonly loadedFrom?: readonly [source: object, at: number];
  /** The identity of each setting, and the last setting with each. They are worked out when first needed. */
  identities?: string[];
  byIdentity?: Map<string, Setting | undefined>;
}

/** The key of a setting, with dots between its parts whatever the layer. */
export function dottedKey(layer: Layer, setting: Setting): string {
  return layer.kind === 'variables' ? setting.key.replaceAll('_', '.') : setting.key;
}

/** The identities that a layer may hold a key under. A variable either drops all dashes or spells them all `_`. */
export function identitiesIn(layer: Layer, key: string): string[] {
  if (layer.kind !== 'variables' || !/[A-Z_-]/.test(key)) return [identityOf(key)];
  return [key, kebabCase(key).replaceAll('-', '.'), key.replaceAll('_', '.')].map(identityOf);
}

export function identitiesOf(layer: Layer): string[] {
  return (layer.identities ??= layer.settings.map((setting) => identityOf(dottedKey(layer, setting))));
}

export function findIn(layer: Layer, key: string): Setting | undefined {
  layer.byIdentity ??= new Map(identitiesOf(layer).map((identity, at) => [identity, layer.settings[at]]));
  for (const identity of identitiesIn(layer, key)) {
    if (layer.byIdentity.has(identity)) return layer.byIdentity.get(identity);
  }
}
