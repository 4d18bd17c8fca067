import { append } from '../append.js';
import { limitDepth } from '../limits.js';
import { NO_MEMBERS, type Layer } from '../sources/layer.js';
import { claimsOf, neighboursOf, takes } from './claims.js';
import { descendantsIn, type Descendant } from './collections.js';
import { placeOf } from './notes.js';
import { Entries, type Gathered } from './entries.js';
import { fits, hasSlip, nameOfPart } from './entry-names.js';
import type { Place } from './place.js';
import { rulesOf, type Shape } from './prop.js';

export interface MapEntry {
  readonly name: string;
  /** The name, part by part. */
  readonly path: readonly string[];
  readonly place: Place;
}

/** The settings under a place in one layer, without the variables that are those of a key beside it. */
export function settingsUnder({ key, claims }: Place, layer: Layer): Descendant[] {
  const found = descendantsIn(layer, key);
  if (layer.kind !== 'variables' || !found.length) return found;
  const neighbours = neighboursOf(key, claims);
  return found.filter(({ setting }) => !neighbours.some((claim) => takes(claim, layer, setting)));
}

/**
 * The entries of a map, merged across layers. An entry that is one value is named by the whole rest of its key, and
 * any other by as much as leaves a key of its own. `warn` hears of what is not bound as it was given.
 */
export function mapEntries(place: Place, item: Shape | undefined, warn: (note: string) => void): MapEntry[] {
  const kind = item && rulesOf(item)?.form.kind;
  const shape = kind === 'scalar' || kind === 'schema' ? undefined : item;
  const entries = new Entries(place.key, shape ? '-' : '.');

  for (const layer of place.layers.toReversed()) {
    const settings = settingsUnder(place, layer).filter(({ rest }) => (shape ? rest[0] : rest.at(-1)) !== NO_MEMBERS);
    for (const { setting, rest } of settings) limitDepth(rest.length, setting.origin);
    const firstItem = settings.find(({ rest }) => rest[0] === '[0]')?.setting;
    if (firstItem) warn(`${placeOf(firstItem)} makes an entry named 0, because ${place.key} is a map and no list.`);
    if (shape) gatherByShape(entries, shape, layer, settings, warn);
    else for (const { setting, rest } of settings) entries.add(layer, rest, setting);
  }

  return withPlainNames(entries.inOrder(), warn).map(({ name, path, key, found }) => {
    const layers = Array.from(found, ([{ kind }, settings]) => ({ kind, settings })).reverse();
    const given = shape ? undefined : layers[0]?.settings.at(-1);
    const claims = shape ? claimsOf(shape, key) : [];
    return { name, path, place: { key, layers, claims, within: key, secret: place.secret, given } };
  });
}

/** As in Spring, a name loses its punctuation, unless it would then be empty or that of another entry. */
function withPlainNames(entries: readonly Gathered[], warn: (note: string) => void): Gathered[] {
  const byPlainName = new Map<string, Gathered[]>();
  for (const entry of entries) append(byPlainName, entry.plainPath.join('.'), entry);

  return entries.map((entry) => {
    const { plainPath: path, found } = entry;
    const name = path.join('.');
    if (name === entry.path.join('.') || !path.every(Boolean) || byPlainName.get(name)?.length !== 1) return entry;
    const [setting] = [...found.values()].flat();
    warn(
      `${setting?.key} (${setting?.origin}) makes an entry named ${name}. To keep its punctuation, write "[${entry.name}]".`,
    );
    return { ...entry, name, path };
  });
}

function gatherByShape(
  entries: Entries,
  shape: Shape,
  layer: Layer,
  settings: readonly Descendant[],
  warn: (note: string) => void,
): void {
  const lengthsOf = (rest: readonly string[]): number[] => rest.map((_, at) => at + 1);
  const readings = settings.map(({ setting, rest }) => {
    const fitting = lengthsOf(rest).filter((length) => fits(shape, rest.slice(length)));
    return { setting, rest, fitting };
  });
  // In a file, `a.typo.limit` beside `a.limit` is more likely a mistake in `a` than an entry `a.typo`.
  const short = new Set(readings.flatMap(({ rest, fitting }) => (fitting[0] === 1 ? rest.slice(0, 1) : [])));

  const inLowerLayers = new Set(layer.kind === 'variables' ? entries.inOrder().map(({ name }) => name) : []);

  const misfits = readings.filter(({ setting, rest, fitting }) => {
    const isKnown = (length: number): boolean => entries.has(layer, rest.slice(0, length));
    const isMistake =
      fitting[0] !== 1 &&
      (hasSlip(shape, rest.slice(1, fitting[0])) || (layer.kind !== 'variables' && short.has(rest[0] ?? '')));
    const length = fitting.findLast(isKnown) ?? (isMistake ? undefined : fitting[0]);
    if (length && length > 1 && !isKnown(length) && inLowerLayers.has(nameOfPart(layer, rest[0] ?? ''))) {
      warn(
        `${placeOf(setting)} makes an entry of its own, and sets nothing in ${rest[0]?.toLowerCase()}. If that is meant, name the entry in a file.`,
      );
    }
    if (length) entries.add(layer, rest.slice(0, length), setting);
    return !length;
  });

  for (const { setting, rest, fitting } of misfits) {
    // A name with nothing after its colon is an entry that has all the defaults.
    const isBare = layer.kind !== 'variables' && !setting.value;
    const known = lengthsOf(rest).findLast((length) => entries.has(layer, rest.slice(0, length)));
    const length = known ?? (isBare ? rest.length : 1);
    const { key } = entries.add(layer, rest.slice(0, length), setting);
    // A file's unknown keys are noted with all its others.
    if (length < rest.length && (layer.kind !== 'file' || (fitting.length && !hasSlip(shape, rest.slice(1))))) {
      warn(`${placeOf(setting)} is not used, because ${key} has no such key. Put a name with dots in brackets.`);
    }
  }
}
