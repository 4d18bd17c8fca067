import { nearest } from '../errors/nearest.js';
import { NO_MEMBERS, type Layer } from '../sources/layer.js';
import { lettersOf } from './claims.js';
import { indexIn } from './collections.js';
import { rulesOf, type Shape } from './prop.js';

/** The name that a part of a key gives a map's entry: as typed, or for a variable in lower case. */
export function nameOfPart(layer: Layer, part: string): string {
  const name = part.startsWith('[') ? part.slice(1, -1) : part;
  return layer.kind === 'variables' ? name.toLowerCase() : name;
}

export function withoutPunctuation(part: string): string {
  return part.startsWith('[') ? part : part.replace(/[^\w\x80-\uffff-]/g, '');
}

/** Whether the parts that follow an entry's name lead to something that the entry's shape has. */
export function fits(shape: Shape, parts: readonly string[]): boolean {
  const form = rulesOf(shape)?.form;
  if (form?.kind === 'scalar' || form?.kind === 'schema') return !parts.length;
  if (form?.kind === 'list')
    return !parts.length || (indexIn(parts[0]) !== undefined && fits(form.item, parts.slice(1)));
  if (form || parts[0] === NO_MEMBERS) return parts.length > 0;

  // A variable spells the words of one name as several parts.
  return Object.entries(shape).some(([name, member]) => {
    const wanted = lettersOf(name);
    let letters = '';
    const last = parts.findIndex((part) => (letters += lettersOf(part)).length >= wanted.length);
    return letters === wanted && fits(member, parts.slice(last + 1));
  });
}

/** Whether one of these parts is all but the name of a member, and so more likely a slip than a piece of a name. */
export function hasSlip(shape: Shape, parts: readonly string[]): boolean {
  const names = rulesOf(shape) ? [] : Object.keys(shape).map(lettersOf);
  return parts.map(lettersOf).some((part) => part.length > 3 && !names.includes(part) && nearest(part, names, 1));
}
