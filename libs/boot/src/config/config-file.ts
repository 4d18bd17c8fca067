import { isAbsolute, posix } from 'node:path';
import { disk } from '#disk';
import { invalidSource, rootOf, type LayeredEnvironment, type Source } from '#environment';
import { formatOf, type Document } from '../formats/document.js';
import { nameOf, pathOf } from '../paths.js';
import { fileSource } from './config-files.js';
import { warnOfFiles, warnOfGuards } from './notes.js';
import { layerOf } from './layers.js';

/** What the esbuild plugin puts in place of a path. A file that did not exist has no documents. */
export interface EmbeddedFile {
  readonly embedded: string;
  readonly documents?: readonly Document[];
  /** For a path with placeholders, the files that it may come to. */
  readonly variants?: Readonly<Record<string, readonly Document[]>>;
  /** For a path that starts from the context's root, the root that the build took that to be. */
  readonly from?: string;
}

export function isEmbedded<T extends { readonly embedded: string }>(path: string | URL | T): path is T {
  return typeof path === 'object' && path !== null && 'embedded' in path;
}

/** The name and documents of a file. Text starts from the root; a URL can start from a module. */
export async function readFile(path: string | URL | EmbeddedFile, root: string): Promise<EmbeddedFile> {
  if (isEmbedded(path)) return path;
  const name = nameOf(pathOf(path, root), root);
  const format = formatOf(name);
  if (format) return { embedded: name, documents: await disk.read(root, name, format) };
  throw invalidSource(`${name} has no known extension. Use .yaml, .yml, .json, .properties or .env.`);
}

/**
 * A source of one file, as it is: profile files, guards and imports are for `configFiles()`. Its path may have
 * placeholders.
 *
 * @example
 * configuration('mail').sources(configFile(new URL('./mail.yaml', import.meta.url))).define(...)
 */
export function configFile(given: string | URL, { optional }: { readonly optional?: boolean } = {}): Source {
  return fileSource(isEmbedded<EmbeddedFile>(given) ? given.embedded : String(given), async (viewWith) => {
    const outside = viewWith([]);
    const root = rootOf(outside);
    const path = withPlaceholdersFilled(given, outside);
    const { embedded: name, documents } = await readFile(path, root);

    const isSure = documents || isEmbedded(path) || formatOf(name) === 'env';
    const note = isSure ? undefined : disk.noteAbout(root, isAbsolute(String(path)) ? '/' : posix.dirname(name));
    if (!documents && !optional) {
      const advice = note ?? 'Create it, or pass { optional: true }.';
      throw invalidSource(`${name} does not exist. ${advice}`);
    }
    if (note) outside.notes.add(`${name} was not found. ${note}`);
    const misplaced = isEmbedded(path) && path.from !== undefined && disk.noteAboutPath?.(root, path.from);
    if (misplaced) outside.notes.add(`${name} ${misplaced}`);

    const layers = (documents ?? [])
      .map((it) => layerOf(it, name, formatOf(name), outside.options.envPrefix))
      .reverse();
    warnOfGuards(layers, outside);
    warnOfFiles(layers, viewWith(layers));
    return layers;
  });
}

function withPlaceholdersFilled(
  path: string | URL | EmbeddedFile,
  outside: LayeredEnvironment,
): string | URL | EmbeddedFile {
  const fill = (value: string): string => outside.read({ key: 'The path', value, origin: value }).value;
  if (!isEmbedded(path)) {
    const text = typeof path === 'string' && !path.startsWith('file:/') ? path : pathOf(path, '');
    return text.includes('${') ? fill(text) : path;
  }
  if (!path.variants) return path;

  const filled = fill(path.embedded);
  const name = nameOf(pathOf(filled, rootOf(outside)), rootOf(outside));
  return Object.hasOwn(path.variants, name) ? { ...path, embedded: name, documents: path.variants[name] } : filled;
}
