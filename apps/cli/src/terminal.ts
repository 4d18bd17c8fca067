import { masked, maskedThroughout } from './known-secrets.js';

/** A mistake in how the command was called. */
export class UsageError extends Error {}

const CODES = { bold: 1, red: 31, green: 32 };

export function hasColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : !!stream.isTTY && TERM !== 'dumb');
}

export function paint(stream: NodeJS.WriteStream, style: keyof typeof CODES, text: string): string {
  return hasColour(stream) ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** Prints text that holds names from the application, with its control characters made visible. */
export function print(text: string): void {
  const safe = masked(text).replace(/[^\P{Cc}\n\t]/gu, (it) => `\\x${it.charCodeAt(0).toString(16).padStart(2, '0')}`);
  console.log(
    safe.replace(
      /^( *)([+-])(?= )/gm,
      (_, indent, mark) => indent + paint(process.stdout, mark === '+' ? 'green' : 'red', mark),
    ),
  );
}

export function jsonOf(value: unknown): string {
  return JSON.stringify(maskedThroughout(value), undefined, 2);
}

export function printJson(value: unknown): void {
  console.log(jsonOf(value));
}
