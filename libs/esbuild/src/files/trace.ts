import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { foldersUpFrom, packageFolderOf } from '#boot';
import { packageOf } from '#conditions';
import { installedFrom, isInside, isPackageName, packageAround, type Installed } from '../packages.js';
import type { Session } from '../session.js';
import { parseModule, type ParsedModule } from '../syntax/parsed-module.js';

/** What a module reaches on the disk, other than through the imports that are bundled. */
export interface Trace {
  /** Files that it reads, starts or loads, and in the application those that these need in turn. */
  readonly files: string[];
  /** Those of them that it names as modules. */
  readonly modules: string[];
  /** The packages that it or those files name, each with the file that does and the whole specifier. */
  readonly packages: (Installed & { readonly importer: string; readonly specifier: string })[];
}

export const CODE = /\.([cm]?[jt]s|node)$/;

/** The tracer drops a dependency that resolves to a built-in. */
const NOWHERE = 'node:nothing';

/** Follows a module as far as the edge of any package. `also` are files that it is known to use. */
export async function trace(
  session: Session,
  { path, code }: ParsedModule,
  bundled: ReadonlySet<string>,
  also: readonly string[],
): Promise<Trace> {
  const { nodeFileTrace, resolve: resolveModule } = await import('@vercel/nft');
  const found: Trace = { files: [], modules: [], packages: [] };
  const base = topOf(session.root, path);
  const outdir = outputFolderOf(session);
  const isOutput = (file: string): boolean => !!outdir && !isInside(path, outdir) && isInside(file, outdir);

  const { fileList, reasons } = await nodeFileTrace([path, ...also.filter((file) => !isOutput(file))], {
    base,
    processCwd: session.root,
    moduleSyncCatchall: true,
    ignore: (file) => isOutput(join(base, file)) || /(^|[\\/])\.git[\\/]/.test(file),
    async readFile(file) {
      if (file === path) return code;
      const isRead = file.endsWith('package.json') || (CODE.test(file) && !packageAround(file));
      if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return null;
      const text = isRead ? await readFile(file, 'utf8') : '';
      // The tracer reads no types.
      return (text && /\.[cm]?ts$/.test(file) && (await parseModule(session, file, text))?.code) || text;
    },
    async resolve(specifier, importer, job, isRequire) {
      if (isBuiltin(specifier) || (importer === path && bundled.has(specifier))) return NOWHERE;
      if (isPackageName(specifier)) {
        const installed = !session.isExternal(specifier) && installedFrom(dirname(importer), packageOf(specifier));
        if (installed) found.packages.push({ ...installed, importer, specifier });
        return NOWHERE;
      }
      const resolved = await resolveModule(specifier, importer, job, isRequire);
      if (importer === path) found.modules.push(...[resolved].flat());
      return resolved;
    },
  });

  const files = [...fileList].filter((file) => join(base, file) !== path && statSync(join(base, file)).isFile());
  // A package.json says what kind of module a file is, which matters only for one that is not inlined.
  const hasCode = files.some((file) => CODE.test(file));
  for (const file of files.sort()) {
    if (hasCode || reasons.get(file)?.type.some((type) => type !== 'resolve')) found.files.push(join(base, file));
  }
  return found;
}

export function outputFolderOf({ build, workingDir }: Session): string | undefined {
  const { outdir, outfile } = build.initialOptions;
  if (outdir !== undefined) return resolve(workingDir, outdir);
  return outfile && dirname(resolve(workingDir, outfile));
}

/** The outermost project around the root and the module. A path beyond it is one of the machine, such as /etc/ssl. */
function topOf(root: string, module: string): string {
  const shared = foldersUpFrom(root).filter((folder) => isInside(module, folder));
  return shared.findLast((folder) => packageFolderOf(folder) === folder) ?? shared[0] ?? dirname(module);
}
