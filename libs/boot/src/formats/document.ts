import { BeanbootError, childKey, invalidSource, MAX_DEPTH, NO_MEMBERS } from '#environment';

export type Format = 'yaml' | 'json' | 'properties' | 'env';

/** A key, its text and its line. Literal text has no placeholders. */
export type Entry = readonly [key: string, value: string, line: number, isLiteral?: boolean];

/** A file has one document or several. Documents are plain data, so that a bundle can hold them. */
export type Document = readonly Entry[];

/** What the YAML and JSON parsers give. An alias shares its target's tree. */
export type Tree =
  | { readonly line: number; readonly text: string | undefined }
  | { readonly line: number; readonly items: Tree[] }
  | { readonly line: number; readonly members: Map<string, Tree> };

export const UNREADABLE = '\uFFFD';
const NOT_DECODED = 'its encoding is neither UTF-8, UTF-16 nor Western European. Save it as UTF-8.';

export const MAX_FILE_BYTES = 4 * 1024 * 1024;
const MAX_VALUES = 100_000;
const MAX_KEY_LENGTH = 1000;
export const MAX_DOCUMENTS = 1000;
export const MAX_ALIASES = 10_000;

/** The format that a file's name gives away. */
export function formatOf(name: string): Format | undefined {
  if (/(^|[\\/])\.env(\.[^\\/]*)?$|\.env$/i.test(name)) return 'env';
  const extension = /\.(ya?ml|json|properties)$/i.exec(name)?.[1]?.toLowerCase();
  return extension === 'yml' ? 'yaml' : (extension as Format | undefined);
}

/** A file's text, and how to point into it. No error quotes the text, which may hold secrets. */
export class SourceText {
  readonly #lineStarts = [0];
  #values = 0;

  constructor(
    readonly name: string,
    readonly text: string,
    /** It is in a code page that cannot be told, and has `UNREADABLE` for all but ASCII. */
    private readonly isForeign = false,
  ) {
    for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0;) this.#lineStarts.push(at + 1);
  }

  lineAt(offset: number): number {
    let low = 0;
    let high = this.#lineStarts.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#lineStarts[middle] ?? Infinity) <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  broken(line: number, reason: string): never {
    const hint = this.isForeign && reason !== NOT_DECODED ? ' Or its encoding may be the cause: save it as UTF-8.' : '';
    throw invalidSource(`${this.name}:${line} cannot be read: ${reason}${hint}`);
  }

  /** Gives the documents, unless one has text that could not be decoded. In comments that does no harm. */
  checked(documents: Document[]): Document[] {
    const garbled = this.isForeign && documents.flat().find(([key, value]) => (key + value).includes(UNREADABLE));
    return garbled ? this.broken(garbled[2], NOT_DECODED) : documents;
  }

  exceeds(line: number, limit: string): never {
    throw new BeanbootError(
      'LIMIT_EXCEEDED',
      `${this.name}:${line} has more than ${limit}. Simplify or split the file.`,
    );
  }

  tooDeep(line: number): never {
    this.exceeds(line, `${MAX_DEPTH} levels of nesting`);
  }

  /** Counts a value against the limits. */
  count(key: string, line: number): void {
    if (++this.#values > MAX_VALUES) this.exceeds(line, `${MAX_VALUES} values, with aliases expanded`);
    if (key.length > MAX_KEY_LENGTH) this.exceeds(line, `${MAX_KEY_LENGTH} characters in a key`);
  }

  /** Turns a tree into keys such as `a.b[0]`. An empty list is empty text, and an empty mapping sets nothing. */
  flatten(root: Tree): Document {
    if (!('members' in root)) this.broken(root.line, 'its top level must be keys with values.');
    const entries: Entry[] = [];
    const visit = (tree: Tree, key: string, depth: number): void => {
      this.count(key, tree.line);
      if (depth > MAX_DEPTH) this.tooDeep(tree.line);
      if ('members' in tree && key && !tree.members.size) entries.push([key + NO_MEMBERS, '', tree.line]);
      else if ('members' in tree)
        for (const [name, member] of tree.members) visit(member, childKey(key, name), depth + 1);
      else if ('items' in tree && tree.items.length)
        tree.items.forEach((item, at) => visit(item, `${key}[${at}]`, depth + 1));
      else if ('items' in tree) entries.push([key, '', tree.line]);
      else if (tree.text !== undefined) entries.push([key, tree.text, tree.line]);
    };
    visit(root, '', 0);
    return entries;
  }
}
