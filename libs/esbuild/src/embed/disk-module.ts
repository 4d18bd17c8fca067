import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { BuildResult, OnLoadResult } from 'esbuild';
import { foldersUpFrom, nameOf } from '#boot';
import { installedFrom, isInside } from '../packages.js';
import { literal, type Session } from '../session.js';
import { virtualModule } from '../virtual.js';
import { embedConfigFiles } from './config-files.js';
import { fixSettings } from './fixed.js';
import { replacePrivateImport } from './private-imports.js';
import { embedStarters } from './starters.js';

/** Takes the place of a `root` option. `name` is that folder's path from the root of the build. */
export const namedRoot = virtualModule<{ readonly name: string; readonly discovers: boolean }>('root');

/** Replaces boot's access to the disk with the files and starters that are there now. */
export function replaceDisk(session: Session, isCommonJs: () => boolean): void {
  const { build, root, options } = session;
  const roots = new Set<string>();
  const embedded = new Set<string>();

  async function embed(folder: string, discovers: boolean, write: (data: string) => string): Promise<OnLoadResult> {
    roots.add(folder);
    const there = { ...session, root: folder };
    const fixed = await fixSettings(there);
    const { warnings, layers, ...files } = await embedConfigFiles(there, fixed);
    const starters = discovers ? await embedStarters(there, { fixed, layers, isCommonJs: isCommonJs() }) : undefined;
    const paths = Object.keys(files.files).map((path) => resolve(folder, path));
    for (const path of paths) embedded.add(path);

    const data = `{ ...${literal({ ...files, fixed, ...starters?.data })}, ${starters?.property ?? ''} }`;
    return {
      contents: `${starters?.imports ?? ''}\n${write(data)}`,
      resolveDir: folder,
      warnings: warnings.map((text) => ({ text })),
      watchFiles: [join(folder, 'package.json'), ...paths],
      watchDirs: Object.keys(files.folders).map((path) => resolve(folder, path)),
    };
  }

  let dist: string | undefined;
  const importFromBoot = (name: string): string => {
    const folder = dist ?? join(installedFrom(root, 'beanboot')?.folder ?? '', 'dist');
    return `import { ${name} } from ${literal(join(folder, 'bundled-disk.js'))};`;
  };
  replacePrivateImport(session, 'disk', (found) => {
    dist = found;
    return embed(
      root,
      true,
      (data) => `${importFromBoot('bundledDisk')} export const disk = /* @__PURE__ */ bundledDisk(${data});`,
    );
  });
  namedRoot.serve(session, ({ name, discovers }) => {
    const write = (data?: string): string =>
      `${importFromBoot('embeddedRoot')} export const root = embeddedRoot(${literal(name)}, ${data});`;
    return name ? embed(resolve(root, name), discovers, write) : { contents: write(), resolveDir: root };
  });

  build.onEnd((result) => {
    if (result.errors.length) return;
    if (dist) return { warnings: leftBehind(session, result, roots, embedded).map((text) => ({ text })) };
    const text = 'Settings were fixed, but nothing would read them. Make the context with createApplication().';
    return options.properties || options.profiles ? { errors: [{ text }] } : undefined;
  });
}

/** The settings on this disk that the source might be run with, and that the bundle does not have. */
function leftBehind(
  { root, workingDir }: Session,
  { metafile }: BuildResult,
  roots: ReadonlySet<string>,
  embedded: ReadonlySet<string>,
): string[] {
  const besideEntries = Object.values(metafile?.outputs ?? {})
    .flatMap(({ entryPoint }) => (entryPoint ? foldersUpFrom(dirname(resolve(workingDir, entryPoint))) : []))
    .filter(
      (folder) =>
        isInside(folder, root) && !roots.has(folder) && !folder.includes('node_modules') && existsSync(folder),
    );
  return [...new Set(besideEntries)].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^application\.(ya?ml|json|properties)$/.test(name) && !embedded.has(join(folder, name)))
      .map(
        (name) =>
          `${nameOf(join(folder, name), root)} is not in the bundle, because it is not in the root. To use it, build with --root ${nameOf(folder, workingDir)}.`,
      ),
  );
}
