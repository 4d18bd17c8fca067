import { posix, relative, sep } from 'node:path';
import { foldersUpFrom, nameOf } from '#boot';
import { installedFrom, isInside, manifestIn, type Installed } from '../packages.js';

/** Lists what was copied beside a bundle. The bundle also finds its output folder by it. */
export const RECORD = 'beanboot-files.json';

/** A package's place has to be known before it is known what else is copied, so only the root's own goes on top. */
export function placeOfPackage({ name, folder }: Installed, root: string): string {
  if (installedFrom(root, name)?.folder === folder) return `node_modules/${name}`;
  return `node_modules/_versions/${name.replace('/', '+')}@${manifestIn(folder).version ?? '0'}/node_modules/${name}`;
}

export function placeInPackage(file: string, owner: Installed, root: string): string {
  return posix.join(placeOfPackage(owner, root), nameOf(file, owner.folder));
}

/**
 * Gives files of the application places that keep the paths between them. The output folder stands for the root, so
 * that a path from the working directory holds too. If some lie above the root, a folder in it stands for their top.
 */
export function placesFor(files: readonly string[], root: string): (file: string) => string {
  const top = foldersUpFrom(root).find((folder) => files.every((file) => isInside(file, folder))) ?? root;
  const prefix = top === root ? '' : `_up${relative(top, root).split(sep).length}`;
  return (file) => posix.join(prefix, nameOf(file, top));
}
