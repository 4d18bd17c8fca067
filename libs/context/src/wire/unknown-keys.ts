import { append, identityOf, nearest, NO_MEMBERS, type BoundKey, type Setting } from '#environment';
import type { Expansion } from '../expand/expansion.js';
import type { Graph, Occasion } from './graph.js';
import { boundKeysOf, declarationOf, dormantKeysOf, prunedKeysIn } from './settings-keys.js';

/** A start looks at no more unread keys than this. */
const MAX_AT_START = 200;

/**
 * Notes the keys in files that nothing reads: those that are a slip for a bound key, and for a report also all that
 * lie under a bound prefix.
 */
export function unknownKeysIn(graph: Graph, expansion: Expansion, occasion: Occasion): string[] {
  const { layers, used } = expansion.getEnvironment();
  const bound = boundKeysOf(graph);
  const inFiles = layers.flatMap(({ kind, settings }) => (kind === 'file' ? settings : []));
  const unread = without(
    [...bound, ...used],
    inFiles.filter((setting) => !used.has(setting) && isUsersOwn(setting)),
  );
  if (!unread.length) return [];

  const boundNear = keysNear(bound);
  const slipFor = ({ key }: Setting): string | undefined => nearest(key, boundNear(key), /[^.]{8}$/.test(key) ? 2 : 1);
  const prefixes = [...graph.implicit.keys()].flatMap((type) => declarationOf(type)?.prefix ?? []).map(identityOf);
  const isUnderPrefix = ({ key }: Setting): boolean =>
    prefixes.some((it) => !it || identityOf(key).startsWith(`${it}.`));
  const suspects =
    occasion === 'start'
      ? unread.slice(0, MAX_AT_START).filter(slipFor)
      : unread.filter((setting) => isUnderPrefix(setting) || slipFor(setting));
  if (!suspects.length) return [];

  // Only now, as it has to look into the configurations that were skipped.
  const dormant = [...dormantKeysOf(graph, expansion), ...prunedKeysIn(expansion).map((key) => ({ key }))];
  const knownNear = keysNear([...bound, ...dormant]);
  const notes = without(dormant, suspects).map((setting) => {
    const meant = slipFor(setting) ?? nearest(setting.key, knownNear(setting.key));
    return `Unknown key ${setting.key} (${setting.origin}).${meant ? ` Did you mean ${meant}?` : ''}`;
  });
  return [...new Set(notes)];
}

function isUsersOwn({ key }: Setting): boolean {
  return !/^(beanboot|spring\.(config|profiles))\b/.test(key) && !key.endsWith(NO_MEMBERS);
}

/** A list that a higher source replaces is still a known one, whatever its length. */
function without(known: readonly { readonly key: string }[], settings: readonly Setting[]): Setting[] {
  if (!settings.length) return [];
  const withoutIndexes = (key: string): string => identityOf(key).replace(/\.\d+(?=\.|$)/g, '');
  const identities = new Set(known.map(({ key }) => withoutIndexes(key)));
  return settings.filter(({ key }) => !identities.has(withoutIndexes(key)));
}

/**
 * Gives the known keys that another could be a slip for: those of the item or entry that it lies in, and those that lie
 * in none. So a large map does not make each search longer.
 */
function keysNear(known: readonly Pick<BoundKey, 'key' | 'within'>[]): (key: string) => string[] {
  const byEntry = new Map<string, string[]>();
  for (const { key, within = '' } of known) append(byEntry, identityOf(within), key);
  for (const keys of byEntry.values()) keys.sort();

  return (key) => {
    const parts = identityOf(key).split('.');
    return parts.flatMap((_, length) => byEntry.get(parts.slice(0, length).join('.')) ?? []);
  };
}
