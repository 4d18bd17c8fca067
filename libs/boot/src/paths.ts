import { relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The absolute path of a file URL, or of a path that starts from `root`. */
export function pathOf(path: string | URL, root: string): string {
  return typeof path !== 'string' || path.startsWith('file:/') ? fileURLToPath(path) : resolve(root, path);
}

/** How a file is known in origins, errors and bundles: by its path from the root, with forward slashes. */
export function nameOf(path: string, root: string): string {
  return relative(root, path).replaceAll(sep, '/');
}
