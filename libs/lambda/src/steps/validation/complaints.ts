import type { SchemaIssue } from '#environment';
import { textsIn } from './texts.js';

const MAX_LISTED = 10;
const MAX_NAME_LENGTH = 60;
const MAX_MESSAGE_LENGTH = 200;

/** A longer message quotes something, so it is not even searched. */
const MAX_SEARCHED_LENGTH = 5000;

/** Shorter texts turn up in any message by chance. */
const MIN_TELLING_LENGTH = 4;

/** Where the messages of valibot, zod, arktype, yup and Effect go on to quote what they were given. */
const QUOTATION = /(?: but received|[,:] received|,? but the final value was:?| \(was|, actual) .*/is;

/**
 * A line for each issue, which names the field. Payloads hold people's data, so it never has the value. `mask` comes
 * before anything is cut short, as half a secret could no longer be found.
 */
export function complaintsAbout(input: unknown, issues: readonly SchemaIssue[], mask: Mask): string[] {
  const listed = issues.slice(0, MAX_LISTED);
  const quoting = quotingAnyOf(input, listed.map(ownWordsOf));
  const lines = listed.map((issue) => `${nameOf(keysOf(issue), mask)}: ${wordingOf(issue, input, quoting, mask)}`);
  return issues.length > MAX_LISTED ? [...lines, `And ${issues.length - MAX_LISTED} more.`] : lines;
}

export type Mask = (text: string) => string;

/** The way to an issue's field. A member of a set has no key. */
export function keysOf({ path = [] }: SchemaIssue): PropertyKey[] {
  return Array.from(path).flatMap((step) => (typeof step === 'object' ? step?.key : step) ?? []);
}

/** A key may be the sender's too, so an odd one is quoted and cut short. */
function nameOf(keys: readonly PropertyKey[], mask: Mask): string {
  const steps = keys.map((key) => {
    const name = mask(String(key)).slice(0, MAX_NAME_LENGTH);
    if (typeof key === 'number') return `[${key}]`;
    return /^[\p{L}\d_$-]+$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
  });
  return steps.join('').replace(/^\./, '') || 'The whole';
}

/** An issue's message without the usual quotation. */
function ownWordsOf({ message }: SchemaIssue): string {
  return message.slice(0, MAX_SEARCHED_LENGTH + 1).replace(QUOTATION, '');
}

/** Those of the messages that hold a value of any field. The input may be large, so it is gone through once. */
function quotingAnyOf(input: unknown, messages: readonly string[]): Set<string> {
  const letters = new Map(messages.map((message) => [message, squeezed(message)]));
  const quoting = new Set<string>();
  for (const text of textsIn(input)) {
    const telling = text.length < MIN_TELLING_LENGTH ? '' : squeezed(text);
    if (telling.length < MIN_TELLING_LENGTH) continue;
    for (const [message, its] of letters) if (its.includes(telling)) quoting.add(message);
  }
  return quoting;
}

/** The schema's own words, unless they still hold a value. */
function wordingOf(issue: SchemaIssue, input: unknown, quoting: ReadonlySet<string>, mask: Mask): string {
  const value = keysOf(issue).reduce<unknown>((holder, key) => Object(holder)[key], input);
  if (value === undefined && /\b(received|was) (undefined|missing)\b/i.test(issue.message)) return 'It is missing';

  const kept = ownWordsOf(issue);
  const isQuoted = kept.length > MAX_SEARCHED_LENGTH || quoting.has(kept) || hasAllWordsOfAny(kept, value);
  return isQuoted ? 'The schema refuses it' : mask(kept).replace(/\s+/g, ' ').slice(0, MAX_MESSAGE_LENGTH);
}

function hasAllWordsOfAny(message: string, value: unknown): boolean {
  const known = new Set(wordsOf(message));
  for (const text of textsIn(value)) {
    const words = wordsOf(text);
    if (words.join('').length > 1 && words.every((it) => known.has(it))) return true;
  }
  return false;
}

function squeezed(text: string): string {
  return wordsOf(text).join('');
}

/** Words survive what a schema does to a text before it quotes it: escaping, trimming and changing its case. */
function wordsOf(text: string): string[] {
  return (
    text
      .trim()
      .slice(0, MAX_SEARCHED_LENGTH)
      .toLowerCase()
      .replace(/\\[nrt]/g, ' ')
      .match(/[\p{L}\d]+/gu) ?? []
  );
}
