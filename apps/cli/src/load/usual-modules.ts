import { existsSync } from 'node:fs';
import { join } from 'node:path';

const EXTENSIONS = ['.ts', '.mts', '.js', '.mjs'];

function firstOf(stems: readonly string[], root = ''): string | undefined {
  return stems.flatMap((stem) => EXTENSIONS.map((it) => join(root, stem + it))).find((file) => existsSync(file));
}

export const usualContextModule = (root?: string): string | undefined => firstOf(['src/context', 'context'], root);

export const usualHandlersModule = (root?: string): string | undefined =>
  firstOf(['src/handlers', 'src/handler', 'handlers', 'handler'], root);

export const usualMainModule = (root?: string): string | undefined => firstOf(['src/index'], root);
