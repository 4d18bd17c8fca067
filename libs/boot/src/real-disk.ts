import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspector } from '#context';
import { IS_COMMONJS } from '#environment';
import { isBundled } from '#installed';
import { MAX_DOCUMENTS, type Document, type Format, type SourceText } from './formats/document.js';
import { contributionsAt, discover } from './starters/discover.js';
import type { Disk } from './disk/disk.js';
import { loadModule } from './disk/load-module.js';
import { foldersIn, readText } from './disk/read-text.js';

const PARSERS: Record<Format, () => Promise<(source: SourceText) => Document[]>> = {
  yaml: async () => (await import('./formats/yaml.js')).parseYaml,
  json: async () => (await import('./formats/json.js')).parseJson,
  properties: async () => (await import('./formats/properties.js')).parseProperties,
  env: async () => (await import('./formats/dotenv.js')).parseDotenv,
};

/** The disk itself. A parser is loaded only when there is a file for it. */
export const disk: Disk = {
  async read(root, path, format) {
    inspector()?.noteFile?.(resolve(root, path));
    const source = readText(resolve(root, path), path);
    if (!source) return;
    const documents = source.checked((await PARSERS[format]())(source)).filter((document) => document.length);
    const [extra] = documents[MAX_DOCUMENTS] ?? [];
    return extra ? source.exceeds(extra[2], `${MAX_DOCUMENTS} documents`) : documents;
  },

  folders: (root, path) => foldersIn(resolve(root, path)),

  noteAbout: (_, folder) =>
    isBundled() && !isAbsolute(folder)
      ? 'This bundle was made without the plugin, so it has no config files in it. Build it with `beanboot build`, or put them beside it.'
      : undefined,
  discover,
  contributionsAt,

  async scan(folder, options) {
    const { listModules } = await import('./disk/list-modules.js');
    return listModules(folder, options).map((path) => [path, () => loadModule(resolve(folder, path))]);
  },

  importFrom: async (from, specifier) => loadModule(await locate(from, specifier)),
};

async function locate(from: string, specifier: string): Promise<string> {
  // A relative path is left to the running loader, which may know TypeScript's spelling of it.
  if (specifier.startsWith('.')) return resolve(from, '..', specifier);
  if (IS_COMMONJS) {
    try {
      return createRequire(from).resolve(specifier);
    } catch {
      // The package may offer it to `import` only.
    }
  }
  const { resolve: resolveImport } = await import('import-meta-resolve');
  const url = resolveImport(specifier, pathToFileURL(from).href);
  return url.startsWith('file:') ? fileURLToPath(url) : url;
}
