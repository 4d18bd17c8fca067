// Someone gave a value, and it is not what gets bound. Each function here words that, or gives nothing.
import type { LayeredEnvironment } from '../environment.js';
import { findIn, identitiesIn, NO_MEMBERS, settingsAt, type Layer, type Setting } from '../sources/layer.js';
import { takes, type Claim } from './claims.js';
import { descendantsIn, indexIn } from './collections.js';
import type { Place } from './place.js';

/** A setting and where it is, to begin a sentence with. */
export function placeOf({ key, origin, originKind }: Setting): string {
  return originKind === 'variable' ? `The ${origin}` : `${key} (${origin})`;
}

/** If the highest layer that has a key is one of variables and has it blank, the value that this hides. */
export function clearedValue(key: string, layers: readonly Layer[]): string | undefined {
  const at = layers.findIndex((layer) => findIn(layer, key));
  const layer = layers[at];
  const blank = layer?.kind === 'variables' ? findIn(layer, key) : undefined;
  if (!blank || blank.value.trim()) return;

  const firstItemIn = (lower: Layer): Setting | undefined =>
    descendantsIn(lower, key).find(({ rest }) => indexIn(rest[0]) !== undefined)?.setting;
  const [cleared] = layers.slice(at + 1).flatMap((lower) => findIn(lower, key) ?? firstItemIn(lower) ?? []);
  return cleared && clearing(blank, cleared);
}

/** There is nothing to say if the other had no value of its own either, as `${PORT}` has none. */
export function clearing(blank: Setting, cleared: Setting): string | undefined {
  if (/^\s*(\$\{[^:}]*:?\})?$/.test(cleared.value)) return;
  return `${placeOf(blank)} is blank, which clears ${cleared.key} (${cleared.origin}). Remove it to use that value.`;
}

/** The blank setting that makes this one blank: itself, or a variable that a placeholder in it names. */
export function blankBehind(setting: Setting, environment: LayeredEnvironment): Setting | undefined {
  if (!setting.value.trim()) return setting;
  const named = Array.from(setting.value.matchAll(/\$\{([\w.-]+)/g), ([, key = '']) => environment.find(key));
  return named.find((it) => it?.originKind === 'variable' && !it.value.trim());
}

/** Items or members that were given where `expected` belongs, in a layer above any that has the key itself. */
export function keysInPlaceOf(expected: 'one value' | 'a list', { key, layers, claims }: Place): string | undefined {
  for (const layer of layers) {
    const under = descendantsIn(layer, key).filter(({ rest }) => rest.at(-1) !== NO_MEMBERS);
    const items = under.filter(({ rest }) => indexIn(rest[0]) !== undefined);
    if (findIn(layer, key) || (expected === 'a list' && items.length)) return;

    // Any variable whose name merely starts the same lies under a key.
    const stray = (layer.kind === 'variables' ? items.filter(({ rest }) => rest.join() === '0') : under).find(
      ({ setting }) => !isClaimedByOther(claims, key, layer, setting),
    );
    if (stray) return `${placeOf(stray.setting)} is not used, because ${key} takes ${expected} and no keys of its own.`;
  }
}

/** Text that was given where keys belong. */
export function textInPlaceOfKeys({ key, layers, claims }: Place): string | undefined {
  for (const layer of layers) {
    const setting = findIn(layer, key);
    if (!setting?.value.trim() || isClaimedByOther(claims, key, layer, setting)) continue;
    return `${placeOf(setting)} is not used, because ${key} takes keys of its own and no text. Set each of those apart.`;
  }
}

function isClaimedByOther(claims: readonly Claim[], key: string, layer: Layer, setting: Setting): boolean {
  return claims.some((claim) => claim.key !== key && takes(claim, layer, setting));
}

/** Another value that the same document, or another variable, gives for the key. */
export function repeatOf(winner: Setting, { key, layers }: Place): string | undefined {
  const layer = layers.find((it) => it.kind && findIn(it, key) === winner);
  if (!layer) return;
  const loser = identitiesIn(layer, key)
    .flatMap((identity) => settingsAt(layer, identity))
    .find(({ value }) => value !== winner.value);
  return (
    loser && `${placeOf(loser)} is not used, because ${winner.key} (${winner.origin}) is the same key. Remove one.`
  );
}

/** A secret variable keeps a placeholder that names no setting. One that is spelled as a variable was likely meant. */
export function keptPlaceholder(setting: Setting, text: string): string | undefined {
  const kept = /\$\{[A-Z][A-Z_]{2,}[:}]/;
  if (
    setting.originKind !== 'variable' ||
    setting.value.includes('\\${') ||
    !kept.test(setting.value) ||
    !kept.test(text)
  )
    return;
  return `${placeOf(setting)} is a secret, so a placeholder in it that names no setting stays as text. Set what it names.`;
}
