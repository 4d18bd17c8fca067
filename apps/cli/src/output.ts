import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Writes what a command has made to a file, or without one to standard output. */
export function writeOutput(text: string, file: string | undefined): void {
  if (!file) return console.log(text);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${text}\n`);
}
