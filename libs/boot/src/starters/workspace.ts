import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readPackage, type Package } from './manifest.js';

const MARKERS = ['nx.json', 'pnpm-workspace.yaml', 'lerna.json'];

/** A folder and all those above it, nearest first. */
export function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The nearest folder that has a `package.json`. */
export function packageFolderOf(folder: string): string | undefined {
  return foldersUpFrom(folder).find((it) => existsSync(join(it, 'package.json')));
}

/** The root package of the workspace that a package is a member of. */
export function workspaceAround({ folder }: Package): Package | undefined {
  for (const above of foldersUpFrom(folder).slice(1)) {
    if (!existsSync(join(above, 'package.json'))) continue;
    const root = quietly(() => readPackage(above, []));
    if (root?.hasWorkspaces || MARKERS.some((name) => existsSync(join(above, name)))) return root;
  }
}

/** The folders of the libraries that an nx workspace reaches through tsconfig paths, and not through `node_modules`. */
export async function aliasedLibraries({ folder }: Package): Promise<Map<string, string>> {
  const libraries = new Map<string, string>();
  const tsconfig = join(folder, 'tsconfig.base.json');
  if (!existsSync(tsconfig)) return libraries;

  const { parseTsconfig } = await import('get-tsconfig');
  const { baseUrl = '.', paths = {} } = quietly(() => parseTsconfig(tsconfig).compilerOptions) ?? {};
  for (const [alias, [target]] of Object.entries(paths)) {
    const library = target && !alias.includes('*') && packageFolderOf(resolve(folder, baseUrl, target));
    if (library && library !== folder) libraries.set(alias, library);
  }
  return libraries;
}

/** A broken file that the application does not depend on is not its problem. */
export function quietly<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The tsconfig that applies to a file. An nx workspace may have only its base, which no tool finds by itself. */
export function tsconfigFor(file: string): string | undefined {
  const folders = foldersUpFrom(dirname(resolve(file)));
  return ['tsconfig.json', 'tsconfig.base.json']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((it) => existsSync(it));
}
