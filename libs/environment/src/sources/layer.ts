import { append } from '../append.js';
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
  /** The settings with each identity. This and the next are worked out when first needed. */
  byIdentity?: Map<string, Setting[]>;
  /** The settings that lie under each identity. */
  byAncestor?: Map<string, Setting[]>;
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

/** The settings with an identity, in the layer's order. */
export function settingsAt(layer: Layer, identity: string): readonly Setting[] {
  if (!layer.byIdentity) {
    layer.byIdentity = new Map();
    for (const setting of layer.settings) append(layer.byIdentity, identityOf(dottedKey(layer, setting)), setting);
  }
  return layer.byIdentity.get(identity) ?? [];
}

/** The settings whose identity goes on from this one, in the layer's order. */
export function settingsBelow(layer: Layer, identity: string): readonly Setting[] {
  if (!identity) return layer.settings;
  if (!layer.byAncestor) {
    layer.byAncestor = new Map();
    for (const setting of layer.settings) {
      const own = identityOf(dottedKey(layer, setting));
      for (let dot = -1; (dot = own.indexOf('.', dot + 1)) >= 0;) append(layer.byAncestor, own.slice(0, dot), setting);
    }
  }
  return layer.byAncestor.get(identity) ?? [];
}

/** Of several spellings of a key, the last wins. */
export function findIn(layer: Layer, key: string): Setting | undefined {
  for (const identity of identitiesIn(layer, key)) {
    const found = settingsAt(layer, identity).at(-1);
    if (found) return found;
  }
}
