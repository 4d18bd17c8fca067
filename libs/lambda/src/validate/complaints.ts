import type { SchemaIssue } from '#environment';

const MAX_LISTED = 10;
const MAX_NAME_LENGTH = 60;

/** Where the messages of valibot, zod, arktype, yup and Effect go on to quote what they were given. */
const QUOTATION = /[,:]? \(?(?:but received|received|but the final value|was|actual)\b.*/is;

/** A line for each issue, which names the field. Payloads hold people's data, so it never has the value. */
export function complaintsAbout(input: unknown, issues: readonly SchemaIssue[]): string[] {
  const lines = issues.slice(0, MAX_LISTED).map(({ message, path = [] }) => {
    const keys = Array.from(path, (step) => (typeof step === 'object' ? step.key : step));
    const value = keys.reduce<unknown>((holder, key) => Object(holder)[key], input);
    return `${nameOf(keys)}: ${value === undefined && keys.length ? 'It is missing' : withoutValue(message, value)}`;
  });
  return issues.length > MAX_LISTED ? [...lines, `And ${issues.length - MAX_LISTED} more.`] : lines;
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

/** The schema's own words, unless they still hold part of the value once the usual quotation is cut off. */
function withoutValue(message: string, value: unknown): string {
  const kept = message.replace(QUOTATION, '').replace(/\s+/g, ' ');
  const words = new Set(wordsOf(kept));
  const isQuoted = textsIn(value).some((text) => {
    const own = wordsOf(text);
    if (text.length > 2 && kept.includes(text)) return true;
    return own.length > 0 && own.every((word) => words.has(word));
  });
  return isQuoted ? 'The schema refuses it' : kept;
}

/** Words survive what a schema does to a text before it quotes it: escaping, trimming and changing its case. */
function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/(?:(?<!\\)[\p{L}\d])+/gu) ?? [];
}

function textsIn(value: unknown): string[] {
  const all = new Set([value]);
  for (const holder of all) {
    if (typeof holder !== 'object' || !holder || ArrayBuffer.isView(holder)) continue;
    for (const member of holder instanceof Set ? holder : Object.values(holder)) all.add(member);
  }
  return [...all].filter((it) => ['string', 'number', 'bigint'].includes(typeof it)).map(String);
}
