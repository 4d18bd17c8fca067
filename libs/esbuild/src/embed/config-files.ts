import { readdirSync, statSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import {
  fixedLayer,
  formatOf,
  IMPORT,
  layerOf,
  parseLocation,
  searchOf,
  type Document,
  type EmbeddedFiles,
  type Fixed,
} from '#boot';
import { disk } from '#disk';
import { findList, type Layer, type Setting } from '#environment';
import type { Session } from '../session.js';
import { patternOf, UNKNOWN, withUnknowns } from './file-variants.js';
import { environmentOf } from './fixed.js';

type Embedded = EmbeddedFiles & { readonly layers: readonly Layer[]; readonly warnings: string[] };

/** Parses every config file that a run could ask for, whatever its profiles, except `.env`. */
export async function embedConfigFiles({ root, options }: Session, fixed: Fixed | undefined): Promise<Embedded> {
  const files = new Map<string, readonly Document[]>();
  const folders = new Map<string, readonly string[]>();
  const seen = new Set<string>();
  const searched = new Set<string>();
  const warnings: string[] = [];
  const layers: Layer[] = fixed ? [fixedLayer(fixed)] : [];
  const { groups, names } = searchOf(environmentOf(layers));

  const listFolders = (_: string, path: string): readonly string[] | undefined => {
    const found = disk.folders(root, path);
    if (found) folders.set(path, found);
    return found;
  };

  async function embed(text: string, origin: string, base: string): Promise<void> {
    // As an optional one, since whether it has to exist is for the run to say.
    const location = parseLocation(`optional:${text.trim().replace(/^optional:/, '')}`, origin, base, {
      disk: { folders: listFolders },
      root,
      names,
    });
    if (text.includes(UNKNOWN) && !location.references.some(({ stem }) => !posix.dirname(stem).includes(UNKNOWN))) {
      warnings.push(
        `${origin} imports a path that is not known until run time. List its files in the plugin's files option.`,
      );
    }
    searched.add(location.folder);
    for (const { stem, extension, format } of location.references) {
      const folder = posix.dirname(stem);
      if (format === 'env') await warnOfDotenv(stem + extension);
      if (!disk.folders(root, folder)) continue;
      if (text.endsWith('/')) listFolders(root, folder);
      const pattern = variantsOf(posix.basename(stem), extension, fixed?.profiles);
      for (const name of readdirSync(resolve(root, folder)).sort()) {
        const path = posix.join(folder, name);
        if (format === 'env' || formatOf(name) === 'env') continue;
        if (
          formatOf(name) ||
          (!name.includes('.') && statSync(resolve(root, path), { throwIfNoEntry: false })?.isFile())
        )
          seen.add(path);
        const documents = pattern.test(name) && !files.has(path) && (await disk.read(root, path, format));
        if (documents) await follow(path, documents);
      }
    }
  }

  async function follow(path: string, documents: readonly Document[]): Promise<void> {
    files.set(path, documents);
    const own = documents.map((document) => layerOf(document, path, 'yaml'));
    layers.push(...own);
    for (const setting of own.flatMap(importsIn)) {
      // A variable may fill a placeholder differently, so both readings are embedded.
      const filled = environmentOf(layers).read(setting, true).value;
      const readings = [filled, setting.value].map(withUnknowns);
      for (const text of new Set(readings.flatMap((it) => it.split(/[,;]/)))) {
        if (text.trim()) await embed(text, setting.origin, posix.dirname(path));
      }
    }
  }

  /** It is for the developer's machine, so it is not the build's to refuse, even if it is broken. */
  async function warnOfDotenv(path: string): Promise<void> {
    const documents = await disk.read(root, path, 'env').catch(() => undefined);
    if (documents?.length)
      warnings.push(`${path} is never put in a bundle. Give the function those of its variables that it needs.`);
  }

  await warnOfDotenv('.env');
  const wanted = [...groups, ...(options.files ?? []).map((text) => [text, 'the files option'] as const)];
  for (const [group, origin] of wanted) for (const text of group.split(';')) await embed(text, origin, '.');
  const leftOut = [...seen].filter((path) => !files.has(path));
  return {
    files: Object.fromEntries(files),
    folders: Object.fromEntries(folders),
    leftOut,
    searched: [...searched],
    layers,
    warnings: [...new Set(warnings)],
  };
}

function importsIn(layer: Layer): readonly Setting[] {
  const list = findList(IMPORT, [layer]) ?? [];
  return Array.isArray(list) ? list.flatMap(({ settings }) => settings) : [list];
}

/** Matches a file and its profile files: those of the fixed profiles, or else of any. */
function variantsOf(stem: string, extension: string, profiles: readonly string[] | undefined): RegExp {
  return new RegExp(`^${patternOf(stem)}(-(${profiles?.map(patternOf).join('|') ?? '.+'}))?${patternOf(extension)}$`);
}
