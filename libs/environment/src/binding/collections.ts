import { append } from '../append.js';
import type { LayeredEnvironment } from '../environment.js';
import { BeanbootError } from '../errors/beanboot-error.js';
import { partsOf } from '../keys.js';
import { dottedKey, findIn, identitiesIn, identitiesOf, type Layer, type Setting } from '../sources/layer.js';

/** A setting beneath some key, and the parts of its own key that follow that one. */
export interface Descendant {
  readonly setting: Setting;
  readonly rest: readonly string[];
}

export function descendantsIn(layer: Layer, key: string): Descendant[] {
  const found = new Map<Setting, Descendant>();
  for (const prefix of identitiesIn(layer, key)) {
    const start = prefix && `${prefix}.`;
    identitiesOf(layer).forEach((identity, at) => {
      const setting = layer.settings[at];
      if (!setting || !identity.startsWith(start)) return;
      const rest = partsOf(dottedKey(layer, setting)).slice(partsOf(prefix).length);
      if (rest.length) found.set(setting, { setting, rest });
    });
  }
  return [...found.values()];
}

/** A list as the highest layer with any of it wrote it: one comma-separated setting, or a layer for each item. */
export function findList(key: string, layers: readonly Layer[]): Setting | Layer[] | undefined {
  for (const layer of layers) {
    const whole = findIn(layer, key);
    if (whole) return whole;
    const items = new Map<number, Setting[]>();
    for (const { setting, rest } of descendantsIn(layer, key)) {
      const index = /^\[?(\d+)\]?$/.exec(rest[0] ?? '')?.[1];
      if (index) append(items, Number(index), setting);
    }
    if (!items.size) continue;
    return Array.from(items.values(), ([near], at) => {
      const settings = items.get(at);
      if (settings) return { settings, kind: layer.kind };
      throw new BeanbootError(
        'INVALID_PROPERTY',
        `${key} (${near?.origin}) has no item ${at}. Number its items from 0 without gaps.`,
      );
    });
  }
}

export function splitList(text: string): string[] {
  return text.trim() ? text.split(',').map((item) => item.trim()) : [];
}

/** A list of names, without blank ones. */
export function listIn(
  environment: LayeredEnvironment,
  key: string,
  layers = environment.layers,
): string[] | undefined {
  const list = findList(key, layers);
  if (!list) return;
  const names = Array.isArray(list)
    ? list.flatMap(({ settings: [first] }) => (first ? environment.read(first).value.trim() : []))
    : splitList(environment.read(list).value);
  return names.filter(Boolean);
}

/** The name that key parts give a map entry: case, `-` and `_` stay, and so does anything in brackets. */
export function entryName(layer: Layer, parts: readonly string[]): string {
  const name = parts
    .map((part) => (part.startsWith('[') ? part.slice(1, -1) : part.replace(/[^\w\x80-\uffff-]/g, '')))
    .join('.');
  return layer.kind === 'variables' ? name.toLowerCase() : name;
}
