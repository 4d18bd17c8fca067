import { existsSync, readFileSync, statSync } from 'node:fs';
import { decode } from '#boot';
import { describeError } from '#environment';
import { UsageError } from '../terminal.js';

/** The most that Lambda takes for a synchronous call. */
export const MAX_EVENT_BYTES = 6 * 1024 * 1024;

/** Reads a JSON file, or with `-` standard input. */
export function readEvent(file: string): unknown {
  if (file !== '-' && (!existsSync(file) || statSync(file).isDirectory())) throw new UsageError(`${file} is no file.`);
  const tooLarge = (): never => {
    throw new UsageError(`${file} is larger than the 6 MB that Lambda takes.`);
  };
  if (file !== '-' && statSync(file).size > MAX_EVENT_BYTES) tooLarge();
  const bytes = readFileSync(file === '-' ? 0 : file);
  if (bytes.length > MAX_EVENT_BYTES) tooLarge();
  try {
    return JSON.parse(decode(file, bytes).text);
  } catch (error) {
    throw new UsageError(`${file} is not JSON: ${describeError(error)}`);
  }
}
