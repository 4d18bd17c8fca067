import { isBuiltin } from 'node:module';
import { packageFolderOf } from '#boot';
import { packageOf } from '#conditions';
import { isInstalled } from '#installed';
import { manifestIn, packageAround } from '../packages.js';
import { literal, type Session } from '../session.js';

/**
 * A `require()` or `import()` of a package that is not installed would fail the build, though the source fails only
 * if it gets there. Where the package is an optional one, the bundle does as the source does.
 */
export function allowMissingImports(session: Session): void {
  const { build } = session;
  const ASKED = Symbol('asked');

  build.onResolve({ filter: /^[@\w]/, namespace: 'file' }, async ({ path, kind, importer, resolveDir, pluginData }) => {
    if ((kind !== 'dynamic-import' && kind !== 'require-call') || pluginData === ASKED) return;
    if (isBuiltin(path) || session.isExternal(path) || isInstalled(path, resolveDir)) return;
    if (!isOptional(session, packageOf(path), importer)) return;
    // An alias or a tsconfig path may still lead somewhere.
    const { errors } = await build.resolve(path, { kind, importer, resolveDir, namespace: 'file', pluginData: ASKED });
    if (!errors.length) return;
    return kind === 'require-call' ? { path, external: true } : { path, namespace: 'beanboot-missing' };
  });

  build.onLoad({ filter: /^/, namespace: 'beanboot-missing' }, ({ path }) => ({
    contents: `throw Object.assign(new Error(${literal(`${path} was not installed when this bundle was built.`)}), { code: 'ERR_MODULE_NOT_FOUND' });`,
  }));
}

/** Libraries often leave an optional package undeclared. In the application, an undeclared one is a slip. */
function isOptional({ askedPackages }: Session, name: string, importer: string): boolean {
  const library = packageAround(importer);
  const { dependencies, optionalDependencies, peerDependenciesMeta } = manifestIn(
    library?.folder ?? packageFolderOf(importer),
  );
  if (askedPackages.has(name) || peerDependenciesMeta?.[name]?.optional || optionalDependencies?.[name]) return true;
  return !!library && !dependencies?.[name];
}
