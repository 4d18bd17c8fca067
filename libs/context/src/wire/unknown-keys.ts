import { append, identityOf, nearest, NO_MEMBERS, type BoundKey, type Setting } from '#environment';
import type { Expansion } from '../expand/expansion.js';
import type { Graph, Occasion } from './graph.js';
import { boundKeysOf, declarationOf, dormantKeysOf, prunedKeysIn } from './settings-keys.js';

/** A start looks at no more unread keys than this, and nothing at more variables. Each is held against every bound key. */
const MAX_AT_START = 200;

/**
 * Notes the keys that nothing reads: those that are a slip for a bound key, and for a report also all in files that
 * lie under a bound prefix.
 */
export function unknownKeysIn(graph: Graph, expansion: Expansion, occasion: Occasion): string[] {
  return [...inFiles(graph, expansion, occasion), ...slipsOutsideFiles(graph, expansion)];
}

function inFiles(graph: Graph, expansion: Expansion, occasion: Occasion): string[] {
  const { layers, used } = expansion.environment;
  const bound = boundKeysOf(graph);
  const given = layers.flatMap(({ kind, settings }) => (kind === 'file' ? settings : []));
  const unread = without(
    [...bound, ...used],
    given.filter((setting) => !used.has(setting) && isUsersOwn(setting)),
  );
  if (!unread.length) return [];

  const boundNear = keysNear(bound);
  const slipFor = ({ key }: Setting): string | undefined => slipAmong(boundNear(key), key);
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

/** Parts of one or two letters are all alike, and a number at the end makes another key on purpose. */
function slipAmong(known: readonly string[], key: string): string | undefined {
  const near = nearest(key, known, /[^.]{8}$/.test(key) ? 2 : 1);
  const parts = key.split('.');
  const differsInShortPart = near?.split('.').some((part, at) => part !== parts[at] && part.length < 3);
  return differsInShortPart || /\d$/.test(key) ? undefined : near;
}

/** Most variables are other programs' business. So of those, and of arguments, only a near miss is noted. */
function slipsOutsideFiles(graph: Graph, expansion: Expansion): string[] {
  const { layers, used } = expansion.environment;
  const lettersOf = (key: string): string => key.toLowerCase().replace(/[\W_]/g, '');
  const unset = boundKeysOf(graph).filter(
    ({ originKind, within }) => !within && originKind !== 'variable' && originKind !== 'json',
  );
  const byLetters = new Map(unset.map(({ key }) => [lettersOf(key), key]));
  const starts = new Set(Array.from(byLetters.keys(), (letters) => letters.slice(0, 3)));

  const given = layers.flatMap(({ kind, settings, loadedFrom }) => (kind === 'file' || loadedFrom ? [] : settings));
  const suspects = given.filter((setting) => {
    const letters = lettersOf(setting.key);
    return starts.has(letters.slice(0, 3)) && !byLetters.has(letters) && !used.has(setting) && !/\d$/.test(letters);
  });
  const slips = suspects.slice(0, MAX_AT_START).flatMap((setting) => {
    const letters = lettersOf(setting.key);
    const meant = byLetters.get(nearest(letters, byLetters.keys(), 1) ?? '');
    // What lies under a key is no slip for it.
    return meant && !identityOf(setting.key).startsWith(`${identityOf(meant)}.`) ? [{ setting, letters, meant }] : [];
  });
  if (!slips.length) return [];

  const known = new Set(
    [...dormantKeysOf(graph, expansion).map(({ key }) => key), ...prunedKeysIn(expansion)].map(lettersOf),
  );
  return slips
    .filter(({ letters }) => !known.has(letters))
    .map(({ setting: { key, origin }, meant }) => `Unknown key ${key} (${origin}). Did you mean ${meant}?`);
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
