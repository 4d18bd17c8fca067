import { append } from '../append.js';
import { childKey, identityOf, kebabCase } from '../keys.js';
import { limitDepth } from '../limits.js';
import type { Layer, Setting } from '../sources/layer.js';
import { descendantsIn, entryName } from './collections.js';
import type { Place } from './place.js';

export interface MapEntry {
  readonly name: string;
  /** The name, part by part. */
  readonly path: readonly string[];
  readonly place: Place;
}

interface Gathered {
  readonly name: string;
  readonly path: readonly string[];
  readonly key: string;
  /** The entry's settings by layer, lowest first. */
  readonly found: Map<Layer, Setting[]>;
}

/**
 * The entries of a map, merged across layers. An entry of a `flat` map is named by the whole rest of its key, and any
 * other by the next part. A variable cannot spell case or dashes, so it joins the entry that it could be the variable of.
 */
export function mapEntries(place: Place, flat: boolean): MapEntry[] {
  const byName = new Map<string, Gathered>();
  const bySpelling = new Map<string, Gathered>();
  for (const layer of place.layers.toReversed()) {
    for (const { setting, rest } of descendantsIn(layer, place.key)) {
      limitDepth(rest.length, setting.origin);
      const parts = flat ? rest : rest.slice(0, 1);
      const name = entryName(layer, parts);
      let entry = (layer.kind === 'variables' ? spelledBy(rest, flat, bySpelling) : undefined) ?? byName.get(name);
      if (!entry) {
        const path = parts.map((part) => entryName(layer, [part]));
        const key = (layer.kind === 'variables' ? path : parts).reduce(childKey, place.key);
        byName.set(name, (entry = { name, path, key, found: new Map() }));
        bySpelling.set(identityOf(name), entry).set(identityOf(kebabCase(name).replaceAll('-', '.')), entry);
      }
      append(entry.found, layer, setting);
    }
  }
  return Array.from(byName.values(), ({ name, path, key, found }) => {
    const layers = Array.from(found, ([{ kind }, settings]) => ({ kind, settings })).reverse();
    return {
      name,
      path,
      place: { key, layers, secret: place.secret, given: flat ? layers[0]?.settings.at(-1) : undefined },
    };
  });
}

/** The entry with the longest name that the parts of a variable spell. */
function spelledBy(rest: readonly string[], flat: boolean, entries: Map<string, Gathered>): Gathered | undefined {
  for (let length = rest.length; length >= (flat ? rest.length : 1); length--) {
    const entry = entries.get(identityOf(rest.slice(0, length).join('.')));
    if (entry) return entry;
  }
}

/** Nests values by their paths. Where a key is both a value and a parent, the value goes under the name `''`. */
export function nestEntries(values: readonly (readonly [MapEntry, unknown])[]): Record<string, unknown> {
  type Tree = Map<string, Tree | { value: unknown }>;
  const root: Tree = new Map();
  for (const [{ path }, value] of values.toSorted(([a], [b]) => b.path.length - a.path.length)) {
    let tree = root;
    for (const part of path.slice(0, -1)) {
      if (!tree.has(part)) tree.set(part, new Map());
      tree = tree.get(part) as Tree;
    }
    const name = path.at(-1) ?? '';
    const existing = tree.get(name);
    if (existing instanceof Map) existing.set('', { value });
    else tree.set(name, { value });
  }
  // Object.fromEntries defines properties, so a key named __proto__ is an ordinary one.
  const toObject = (tree: Tree): Record<string, unknown> =>
    Object.fromEntries(Array.from(tree, ([name, item]) => [name, item instanceof Map ? toObject(item) : item.value]));
  return toObject(root);
}
