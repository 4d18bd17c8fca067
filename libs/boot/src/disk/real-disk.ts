import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MAX_DOCUMENTS, type Document, type Format, type SourceText } from '../formats/document.js';
import { discover } from '../starters/discover.js';
import type { Disk } from './disk.js';
import { foldersIn, readText } from './read-text.js';

const PARSERS: Record<Format, () => Promise<(source: SourceText) => Document[]>> = {
  yaml: async () => (await import('../formats/yaml.js')).parseYaml,
  json: async () => (await import('../formats/json.js')).parseJson,
  properties: async () => (await import('../formats/properties.js')).parseProperties,
  env: async () => (await import('../formats/dotenv.js')).parseDotenv,
};

/** The disk itself. A parser is loaded only when there is a file for it. */
export const disk: Disk = {
  async read(root, path, format) {
    const source = readText(resolve(root, path), path);
    const documents = source && (await PARSERS[format]())(source).filter((document) => document.length);
    const extra = documents?.[MAX_DOCUMENTS];
    return extra ? source!.exceeds(extra[0]![2], `${MAX_DOCUMENTS} documents`) : documents;
  },

  folders: (root, path) => foldersIn(resolve(root, path)),

  discover,

  async scan(folder, options) {
    const { listModules } = await import('../modules/list-modules.js');
    return listModules(folder, options).map((path) => [path, () => import(pathToFileURL(resolve(folder, path)).href)]);
  },

  async importFrom(from, specifier) {
    const resolver = await import('import-meta-resolve');
    const parent = pathToFileURL(from).href;
    // A relative path is left to the running loader, which may know TypeScript's spelling of it.
    return import(specifier.startsWith('.') ? new URL(specifier, parent).href : resolver.resolve(specifier, parent));
  },
};
