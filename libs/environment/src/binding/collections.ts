import { append } from '../append.js';
import type { LayeredEnvironment } from '../environment.js';
import { invalidProperty } from '../errors/beanboot-error.js';
import { partsOf } from '../keys.js';
import { dottedKey, findIn, identitiesIn, settingsBelow, type Layer, type Setting } from '../sources/layer.js';

/** A setting beneath some key, and the parts of its own key that follow that one. */
export interface Descendant {
  readonly setting: Setting;
  readonly rest: readonly string[];
}

export function descendantsIn(layer: Layer, key: string): Descendant[] {
  const found = new Map<Setting, Descendant>();
  for (const prefix of identitiesIn(layer, key)) {
    for (const setting of settingsBelow(layer, prefix)) {
      const rest = partsIn(layer, setting).slice(partsOf(prefix).length);
      if (rest.length) found.set(setting, { setting, rest });
    }
  }
  return [...found.values()];
}

/** In a key that was typed, such as that of `.png`, a dot that separates nothing belongs to its part. */
function partsIn(layer: Layer, setting: Setting): string[] {
  if (layer.kind === 'variables') return partsOf(dottedKey(layer, setting));
  return setting.key.match(/\[[^[\]]*\]|(?:(?<=\.)\.+)?[^.[]+(?:\.+$)?/g) ?? [];
}

/** The number that a part of a key is, if it is one. */
export function indexIn(part = ''): number | undefined {
  const digits = /^\[?(\d+)\]?$/.exec(part)?.[1];
  return digits ? Number(digits) : undefined;
}

/** A list as the highest layer with any of it wrote it: one comma-separated setting, or a layer for each item. */
export function findList(key: string, layers: readonly Layer[]): Setting | Layer[] | undefined {
  for (const layer of layers) {
    const whole = findIn(layer, key);
    if (whole) return whole;
    const items = new Map<number, Setting[]>();
    for (const { setting, rest } of descendantsIn(layer, key)) {
      const index = indexIn(rest[0]);
      if (index !== undefined) append(items, index, setting);
    }
    if (!items.size) continue;
    return Array.from(items.values(), ([near], at) => {
      const settings = items.get(at);
      if (settings) return { settings, kind: layer.kind };
      throw invalidProperty(`${key} (${near?.origin}) has no item ${at}. Number its items from 0 without gaps.`);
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
