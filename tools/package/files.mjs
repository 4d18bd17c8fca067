import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}

/** The specifier with which the file `from` imports the file `to`. */
export function specifierOf(from, to) {
  const path = posix.relative(posix.dirname(from), to);
  return path.startsWith('.') ? path : `./${path}`;
}
