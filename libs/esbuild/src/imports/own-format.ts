import type { Session } from '../session.js';

/**
 * Takes beanboot's ES modules also where the application requires it, since only those can be shaken and have the
 * imports that the plugin replaces. The result says whether the application did require it.
 */
export function useOwnEsModules({ build, isExternal }: Session): () => boolean {
  let isRequired = false;
  let isLeftOut = false;

  build.onResolve({ filter: /^beanboot(\/|$)/ }, async ({ path, kind, importer, resolveDir }) => {
    if (isExternal(path)) {
      isLeftOut ||= path === 'beanboot/boot';
      return;
    }
    if (kind !== 'require-call') return;
    isRequired ||= path === 'beanboot/boot';
    const { errors, ...found } = await build.resolve(path, { kind: 'import-statement', importer, resolveDir });
    return errors.length ? undefined : found;
  });

  const text =
    'beanboot is external, so this bundle has no config files or starters in it, and looks for them where it runs. ' +
    "Bundle beanboot too (with @nx/esbuild, set thirdParty), or deploy those files and the application's package.json along.";
  build.onEnd(() => (isLeftOut ? { warnings: [{ text }] } : undefined));
  return () => isRequired;
}
