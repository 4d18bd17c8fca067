import type { SchemaIssue } from '#environment';
import { parsed } from './payload.js';

const MAX_LISTED = 10;
const MAX_NAME_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 200;

/** Shorter texts turn up in any message by chance. */
const MIN_TELLING_LENGTH = 4;

/** Where the messages of valibot, zod, arktype, yup and Effect go on to quote what they were given. */
const QUOTATION = /(?: but received|[,:] received|,? but the final value was:?| \(was|, actual) .*/is;

/** A line for each issue, which names the field. Payloads hold people's data, so it never has the value. */
export function complaintsAbout(input: unknown, issues: readonly SchemaIssue[]): string[] {
  const telling = textsIn(input)
    .map(squeezed)
    .filter(({ length }) => length >= MIN_TELLING_LENGTH);
  const lines = issues
    .slice(0, MAX_LISTED)
    .map((issue) => `${nameOf(keysOf(issue))}: ${wordingOf(issue, input, telling)}`);
  return issues.length > MAX_LISTED ? [...lines, `And ${issues.length - MAX_LISTED} more.`] : lines;
}

/** The way to an issue's field. A member of a set has no key. */
export function keysOf({ path = [] }: SchemaIssue): PropertyKey[] {
  return Array.from(path).flatMap((step) => (typeof step === 'object' ? step?.key : step) ?? []);
}

/** A key may be the sender's too, so an odd one is quoted and cut short. */
function nameOf(keys: readonly PropertyKey[]): string {
  const steps = keys.map((key) => {
    const name = String(key).slice(0, MAX_NAME_LENGTH);
    if (typeof key === 'number') return `[${key}]`;
    return /^[\p{L}\d_$-]+$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
  });
  return steps.join('').replace(/^\./, '') || 'The whole';
}

/** The schema's own words, unless they still hold a value, of any field, once the usual quotation is cut off. */
function wordingOf(issue: SchemaIssue, input: unknown, telling: readonly string[]): string {
  const value = keysOf(issue).reduce<unknown>((holder, key) => Object(holder)[key], input);
  if (value === undefined && /\b(received|was) (undefined|missing)\b/i.test(issue.message)) return 'It is missing';

  const kept = issue.message.replace(QUOTATION, '');
  const words = new Set(wordsOf(kept));
  const letters = squeezed(kept);
  const hasAllOf = (text: string): boolean => squeezed(text).length > 1 && wordsOf(text).every((it) => words.has(it));
  const isQuoted = textsIn(value).some(hasAllOf) || telling.some((text) => letters.includes(text));
  return isQuoted ? 'The schema refuses it' : kept.replace(/\s+/g, ' ').slice(0, MAX_MESSAGE_LENGTH);
}

function squeezed(text: string): string {
  return wordsOf(text).join('');
}

/** Words survive what a schema does to a text before it quotes it: escaping, trimming and changing its case. */
function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .replace(/\\[nrt]/g, ' ')
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

/** It looks into JSON text too, as a schema may. */
function textsIn(value: unknown): string[] {
  const all = new Set([value]);
  for (const holder of all) {
    if (typeof holder === 'string' && /^\s*[[{]/.test(holder)) all.add(parsed(holder).value);
    if (typeof holder !== 'object' || !holder || ArrayBuffer.isView(holder)) continue;
    for (const member of holder instanceof Set ? holder : Object.values(holder)) all.add(member);
  }
  return [...all].filter((it) => ['string', 'number', 'bigint'].includes(typeof it)).map(String);
}
