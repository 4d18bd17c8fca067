// What a file may give for one value. Any may be text, so each kind has a pattern for what its converter takes.
import type { Rules } from '#environment';

export type Schema = Readonly<Record<string, unknown>>;

export const ANY_SCALAR: Schema = { type: ['string', 'number', 'boolean', 'null'] };

/** A pattern has no flags, so this is how it ignores case. */
export function anyCase(pattern: string): string {
  return pattern.replace(/\\.|[a-z]/g, (it) => (it.length > 1 ? it : `[${it}${it.toUpperCase()}]`));
}

export function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

const AMOUNT = String.raw`(\d+(\.\d*)?|\.\d+)`;

const KINDS: Readonly<Record<string, { readonly native?: Schema; readonly text: string }>> = {
  integer: { native: { type: 'integer' }, text: String.raw`[+-]?(\d+(\.0+)?|0x(\d|a|b|c|d|e|f)+)` },
  number: { native: { type: 'number' }, text: String.raw`[+-]?${AMOUNT}(e[+-]?\d+)?` },
  boolean: { native: { anyOf: [{ type: 'boolean' }, { enum: [0, 1] }] }, text: 'true|false|on|off|yes|no|0|1' },
  duration: {
    native: { type: 'number' },
    text: String.raw`[+-]?(${AMOUNT}|(${AMOUNT}\s*(ns|us|ms|s|m|h|d|w)\s*)+|pt?([+-]?\d+([.,]\d+)?(w|d|h|m|s)t?)+)`,
  },
  'data size': { native: { type: 'number' }, text: String.raw`[+-]?${AMOUNT}\s*(b|(k|m|g|t)(i?b)?)?` },
  url: { text: String.raw`[\w+.-]+://.+` },
};

export function scalarSchema({ type, form }: Rules): Schema {
  if (form.kind !== 'scalar') return ANY_SCALAR;
  const { native, text } = form.expected.startsWith('one of ')
    ? choiceAmong(type.split('|'), form.convert)
    : (KINDS[type] ?? {});
  if (text === undefined) return ANY_SCALAR;
  // Blank is unset, and what a placeholder will give cannot be known.
  const pattern = String.raw`^\s*(${anyCase(text)})?\s*$|\$\{`;
  const asText = { type: ['string', 'null'], pattern, patternErrorMessage: `Expected ${form.expected}.` };
  return native ? { anyOf: [native, asText] } : asText;
}

function choiceAmong(choices: string[], convert: (text: string) => unknown): { native: Schema; text: string } {
  // YAML reads some choices as other things than text.
  const unquoted = [true, false, ...choices.map(Number)].filter((it) => convert(String(it)) !== undefined);
  const loosely = (choice: string): string => {
    const letters = choice.toLowerCase().match(/[\da-z\x80-\uffff]/g);
    return letters ? ['', ...letters, ''].join(String.raw`[\W_]*`) : escaped(choice);
  };
  const all = [...new Set([...choices, ...unquoted])];
  return { native: { enum: all }, text: all.map((it) => loosely(String(it))).join('|') };
}
