import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { packageOf } from '#conditions';
import { isInstalled } from '#installed';
import { literal, type Session } from '../session.js';

/**
 * An `import()` of a package that is not installed would fail the build. If the package is one that a condition asks
 * about or an optional peer, it becomes a module that throws, should it ever be loaded.
 */
export function stubMissingImports(session: Session): void {
  const { build } = session;
  build.onResolve({ filter: /^[@\w]/, namespace: 'file' }, ({ path, kind, resolveDir }) => {
    if (kind !== 'dynamic-import' || isBuiltin(path) || session.isExternal(path) || isInstalled(path, resolveDir))
      return;
    const name = packageOf(path);
    if (session.askedPackages.has(name) || isOptionalFor(resolveDir, name))
      return { path, namespace: 'beanboot-missing' };
  });
  build.onLoad({ filter: /^/, namespace: 'beanboot-missing' }, ({ path }) => ({
    contents: `throw Object.assign(new Error(${literal(`${path} was not installed when this bundle was built.`)}), { code: 'ERR_MODULE_NOT_FOUND' });`,
  }));
}

function isOptionalFor(folder: string, name: string): boolean {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return dirname(folder) !== folder && isOptionalFor(dirname(folder), name);
  const { peerDependenciesMeta, optionalDependencies } = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  return !!(peerDependenciesMeta?.[name]?.optional || optionalDependencies?.[name]);
}
