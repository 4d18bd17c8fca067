import { posix } from 'node:path';
import { BeanbootError, invalidSource } from '#environment';
import type { Disk } from '../disk/disk.js';
import { formatOf, type Format } from '../formats/document.js';

/** Lowest first. */
const EXTENSIONS: readonly string[] = ['.yaml', '.yml', '.json', '.properties'];

const MAX_LENGTH = 4096;

export const DEFAULT_LOCATIONS = 'optional:./;optional:./config/;optional:./config/*/';

/** A file that a location may stand for. Its profile variants put `-profile` between `stem` and `extension`. */
export interface Reference {
  readonly stem: string;
  readonly extension: string;
  readonly format: Format;
}

export interface Location {
  /** As it was written, and where. */
  readonly text: string;
  readonly origin: string;
  readonly optional: boolean;
  /** The folder that it lies in or is, without a wildcard. */
  readonly folder: string;
  /** Lowest first. */
  readonly references: readonly Reference[];
  /** It is a folder that exists, which is enough even if it has no files. */
  readonly isFolder: boolean;
}

export interface Lookup {
  readonly disk: Pick<Disk, 'folders'>;
  readonly root: string;
  /** The names of the files to look for in a folder. */
  readonly names: readonly string[];
}

/** Reads `optional:file:./folder/`, `file.yaml`, `file[.yaml]` and the like. `base` is the folder that it starts from. */
export function parseLocation(text: string, origin: string, base: string, { disk, root, names }: Lookup): Location {
  if (text.length > MAX_LENGTH) {
    throw new BeanbootError(
      'LIMIT_EXCEEDED',
      `${origin} has a location of more than ${MAX_LENGTH} characters. Shorten it.`,
    );
  }
  const [, optional, written = '', hint] =
    /^(optional:)?(?:file:(?:\/\/(?=\/))?)?(.*?)(?:\[(\.\w+)\])?$/s.exec(text.replaceAll('\\', '/')) ?? [];
  const path = /^(\/|[a-z]:\/)/i.test(written) ? posix.normalize(written) : posix.join(base, written);
  const refuse = (reason: string): never => {
    throw invalidSource(`The location ${text} (${origin}) ${reason}`);
  };

  const [, parent = '', wild, file] = /^(.*?)((?<=^|\/)\*\/)?([^/]*)$/s.exec(path) ?? [];
  if ((parent + file).includes('*')) refuse('may have one *, as its last folder only.');
  const folders = wild
    ? (disk.folders(root, posix.join(parent, '.')) ?? []).map((name) => `${parent}${name}/`)
    : [parent];
  const referenceTo = (stem: string, extension: string, format: Format): Reference => ({
    stem: posix.normalize(stem),
    extension,
    format,
  });
  const location = { text, origin, optional: !!optional, folder: posix.join(parent, '.') };

  if (!file) {
    const references = folders.flatMap((folder) =>
      names.flatMap((name) =>
        EXTENSIONS.flatMap((extension) => {
          const format = formatOf(extension);
          return format ? referenceTo(folder + name, extension, format) : [];
        }),
      ),
    );
    return {
      ...location,
      references,
      isFolder: !optional && folders.some((folder) => disk.folders(root, posix.join(folder, '.'))),
    };
  }
  // A file named .env is read as one whatever the hint says, which is also what keeps it out of bundles.
  const format = formatOf(file) === 'env' ? 'env' : formatOf(hint ?? file);
  if (!format && !optional)
    refuse(`has no known extension. Use ${EXTENSIONS.join(', ')}, a hint such as [.yaml], or end a folder with /.`);
  const extension = hint ? '' : posix.extname(file);
  const stem = file.slice(0, file.length - extension.length);
  return {
    ...location,
    references: format ? folders.map((folder) => referenceTo(folder + stem, extension, format)) : [],
    isFolder: false,
  };
}
