import { blueprintIn, importable, type Import } from '#context';
import { disk } from '#disk';
import { describeError, invalidSource, rootOf } from '#environment';
import { isEmbedded } from '../config/config-file.js';
import type { Modules, ScanOptions } from '../disk/disk.js';
import { nameOf, pathOf } from '../paths.js';

/** What the esbuild plugin puts in place of the folder. */
interface EmbeddedFolder {
  readonly embedded: string;
  readonly modules: Modules;
}

const ADVICE =
  'A class is no bean by being there: export configuration(name).define((c) => c.bean().class(Class, [dependencies])).';

/**
 * Imports the configurations that a folder's modules export, alone or in lists: by path, then by export name.
 * The modules load while the context plans, so none of them may wait for that context.
 *
 * @example
 * context.import(scan(new URL('./features', import.meta.url), { exclude: 'legacy/**' }));
 */
export function scan(folder: string | URL, options: ScanOptions = {}): Import {
  return importable(async (walk, site) => {
    const root = rootOf(walk.environment);
    const modules = isEmbedded<EmbeddedFolder>(folder)
      ? folder.modules
      : await disk.scan(pathOf(folder, root), options);
    const found = new Set<Import>();
    for (const [path, load] of modules) {
      const module = await load().catch((cause) => {
        throw invalidSource(`scan() failed to import ${path}: ${describeError(cause)}`, {
          cause,
        });
      });
      const exported = Object.entries(module).sort(([a], [b]) => (a < b ? -1 : 1));
      for (const value of exported.flatMap(([, it]) => it as Import)) {
        if (blueprintIn(value) && 'enter' in value) found.add(value);
      }
    }
    if (!found.size) {
      const name = isEmbedded<EmbeddedFolder>(folder) ? folder.embedded : nameOf(pathOf(folder, root), root);
      const note = `scan() found no configuration in ${name || '.'}. ${modules.length ? ADVICE : 'It has no module that fits. Check its path and the globs.'}`;
      // It is no fault, as a folder may be waiting for its first plug-in.
      walk.environment.notes.add(note);
    }
    await walk.follow([...found], site);
  });
}
