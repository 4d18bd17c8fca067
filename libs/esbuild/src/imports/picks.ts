import { relative } from 'node:path';
import { packageOf } from '#conditions';
import { findPackage } from '#installed';
import { literal, type Session } from '../session.js';

/** A module that takes these names alone from another. esbuild shakes that, but never the target of an `import()`. */
export function pickOf(specifier: string, names: readonly string[]): string {
  return `beanboot:pick?${encodeURIComponent(JSON.stringify([specifier, [...new Set(names)].sort()]))}`;
}

export function servePicks({ build, root }: Session): void {
  build.onResolve({ filter: /^beanboot:pick\?/ }, ({ path, resolveDir }) => {
    const [specifier, names] = JSON.parse(decodeURIComponent(path.slice(path.indexOf('?') + 1))) as [string, string[]];
    // The path tells modules apart and names the chunk. Two folders may see two copies of one package.
    const copy = relative(root, findPackage(packageOf(specifier), resolveDir) ?? root);
    return {
      path: `${copy}/${names.join('+')}/${specifier}`,
      namespace: 'beanboot-pick',
      pluginData: { specifier, names, resolveDir },
    };
  });
  // Through a namespace, a name that the library lacks is undefined, as in the source. The function reads each anew.
  build.onLoad({ filter: /^/, namespace: 'beanboot-pick' }, ({ pluginData: { specifier, names, resolveDir } }) => ({
    contents: `import * as all from ${literal(specifier)};
      export const pick = () => ({ ${(names as string[]).map((name) => `${name}: all.${name}`).join(', ')} });`,
    resolveDir,
  }));
}
