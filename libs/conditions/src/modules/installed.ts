// The esbuild plugin replaces this module with the answers that it found at build time. It is published as a file
// of its own for that reason, and imports nothing.

/** Whether an import of `id` from `root` would find a package. */
export function isInstalled(id: string, root: string): boolean {
  const { isBuiltin } = process.getBuiltinModule('module');
  const [, name = '', subpath] = /^((?:@[^/]*\/)?[^/]*)(.*)/s.exec(id) ?? [];
  const folder = findPackage(name, root);
  if (isBuiltin(id) || (folder && (!subpath || offers(folder, subpath)))) return true;
  if (isBundled()) {
    throw new Error(
      `this bundle cannot tell whether ${id} is installed. Build it with \`beanboot build\`, or with the plugin from beanboot/esbuild.`,
    );
  }
  return false;
}

/** The folder of a package, looked for as Node would from `from`: up the tree, and then along `NODE_PATH`. */
export function findPackage(name: string, from: string): string | undefined {
  const { existsSync } = process.getBuiltinModule('fs');
  const { join } = process.getBuiltinModule('path');
  const { createRequire } = process.getBuiltinModule('module');
  // Asking with a slash avoids the null that a package named like a built-in gets.
  const folders = createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => existsSync(join(folder, 'package.json')));
}

/** The version of the package that an import from `root` would find. */
export function versionOf(name: string, root: string): string | undefined {
  const folder = findPackage(name, root);
  const version = folder && manifestIn(folder).version;
  return typeof version === 'string' && /^\d+\.\d+\.\d/.test(version) ? version : undefined;
}

/** Whether this code has been copied out of the beanboot package, where the disk says nothing of what was bundled. */
export function isBundled(): boolean {
  return !/[\\/]dist[\\/]installed\.c?js(\?|$)/.test(runningFile() ?? '');
}

/** Asks V8, since webpack writes the path of the source into a bundle in place of `import.meta.url`. */
function runningFile(): string | null | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { stackTraceLimit: 1, prepareStackTrace: (_: Error, sites: NodeJS.CallSite[]) => sites });
    return (new Error().stack as unknown as NodeJS.CallSite[])[0]?.getFileName();
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function manifestIn(folder: string): { readonly version?: unknown; readonly exports?: Record<string, unknown> } {
  const text = process.getBuiltinModule('fs').readFileSync(`${folder}/package.json`, 'utf8');
  return JSON.parse(text.replace(/^\uFEFF/, ''));
}

/** Reads `exports` itself, because `require.resolve` misses what is offered to `import` only. */
function offers(folder: string, subpath: string): boolean {
  const { existsSync } = process.getBuiltinModule('fs');
  const { exports } = manifestIn(folder);
  if (!exports) return ['', '.js', '.json', '.node'].some((ending) => existsSync(folder + subpath + ending));
  const wanted = `.${subpath}`;
  const matches = Object.keys(exports).filter((pattern) => {
    const [start = '', end] = pattern.split('*');
    return end === undefined ? pattern === wanted : wanted.startsWith(start) && wanted.endsWith(end);
  });
  return matches.length > 0 && matches.every((pattern) => exports[pattern] !== null);
}
