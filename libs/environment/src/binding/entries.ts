import { append } from '../append.js';
import { childKey, identityOf, kebabCase } from '../keys.js';
import type { Layer, Setting } from '../sources/layer.js';
import { nameOfPart, withoutPunctuation } from './entry-names.js';

export interface Gathered {
  readonly name: string;
  readonly path: readonly string[];
  /** That without the punctuation which is not in brackets. */
  readonly plainPath: readonly string[];
  readonly key: string;
  /** The entry's settings by layer, lowest first. */
  readonly found: Map<Layer, Setting[]>;
}

/** The entries of one map so far. A variable cannot spell case or dashes, so it joins the entry that it could be the variable of. */
export class Entries {
  readonly #byName = new Map<string, Gathered>();
  readonly #bySpelling = new Map<string, Gathered>();

  constructor(
    private readonly mapKey: string,
    /** What joins the words of a variable to a new entry's name. */
    private readonly joiner: string,
  ) {}

  has(layer: Layer, parts: readonly string[]): boolean {
    return !!this.#find(layer, parts);
  }

  add(layer: Layer, parts: readonly string[], setting: Setting): Gathered {
    const entry = this.#find(layer, parts) ?? this.#create(layer, parts);
    append(entry.found, layer, setting);
    return entry;
  }

  inOrder(): Gathered[] {
    return [...this.#byName.values()];
  }

  #find(layer: Layer, parts: readonly string[]): Gathered | undefined {
    const spelled = layer.kind === 'variables' ? this.#bySpelling.get(identityOf(parts.join('.'))) : undefined;
    return spelled ?? this.#byName.get(this.#nameOf(layer, parts));
  }

  #nameOf(layer: Layer, parts: readonly string[]): string {
    return parts.map((part) => nameOfPart(layer, part)).join(layer.kind === 'variables' ? this.joiner : '.');
  }

  #create(layer: Layer, parts: readonly string[]): Gathered {
    const name = this.#nameOf(layer, parts);
    const path = parts.map((part) => nameOfPart(layer, part));
    const plainPath = parts.map((part) => nameOfPart(layer, withoutPunctuation(part)));
    const key = (layer.kind === 'variables' ? [name] : parts).reduce(childKey, this.mapKey);
    const entry = { name, path, plainPath, key, found: new Map() };
    this.#byName.set(name, entry);
    this.#bySpelling.set(identityOf(name), entry).set(identityOf(kebabCase(name).replaceAll('-', '.')), entry);
    return entry;
  }
}
