import type { Token } from 'beanboot';
import type { Feed } from 'beanboot/starter-kit';
import type { Elements } from '../batches.js';
import type { Listing } from '../pages.js';

/** The name of an attribute of any member of a union. */
export type Attribute<Item> = Item extends unknown ? keyof Item & string : never;

/** Those that are declared by name, where a loose schema takes any other too. */
type Named<Item> = Item extends unknown
  ? keyof { [A in keyof Item as string extends A ? never : A]: A } & string
  : never;

/** Lets a loose schema's other attributes through. */
type AndOthers<Item> = string extends Attribute<Item> ? Readonly<Record<string, unknown>> : unknown;

/** Its value in the members that have it. */
type ValueAt<Item, A> = Item extends unknown ? (A extends keyof Item ? Exclude<Item[A], undefined> : never) : never;

type PartFor<A extends string, Value> = unknown extends Value
  ? string
  : [Value] extends [string]
    ? A | `${A}:S`
    : [Value] extends [number | bigint]
      ? `${A}:N`
      : [Value] extends [Uint8Array]
        ? `${A}:B`
        : never;

/** An attribute that every item has, with `:N` after a number and `:B` after bytes. */
export type KeyPart<Item, A = keyof Item> = A extends keyof Item & string ? PartFor<A, Item[A]> : never;

/** The same for an index, whose key an item may lack. */
export type IndexPart<Item, A = Attribute<Item>> = A extends string
  ? PartFor<A, Exclude<ValueAt<Item, A>, null>>
  : never;

/** A partition key, and perhaps a sort key. */
export type KeyParts<Part = string> = readonly [partition: Part, sort?: Part];

export type Indexes<Part = string> = Readonly<Record<string, KeyParts<Part>>>;

/** The attributes that hold a number, or that may. */
export type NumberAttribute<Item, A = Attribute<Item>> = A extends string
  ? unknown extends ValueAt<Item, A>
    ? A
    : [NonNullable<ValueAt<Item, A>>] extends [number]
      ? A
      : never
  : never;

type NameOf<Part> = Part extends `${infer A}:${'S' | 'N' | 'B'}` ? A : Part & string;

type KeyValue<Item, Part> =
  unknown extends ValueAt<Item, NameOf<Part>>
    ? Part extends `${string}:N`
      ? number | bigint
      : Part extends `${string}:B`
        ? Uint8Array
        : string
    : NonNullable<ValueAt<Item, NameOf<Part>>>;

/** The attributes that name one item. */
export type Key<Item, K extends KeyParts> = {
  readonly [Part in NonNullable<K[number]> as NameOf<Part>]: KeyValue<Item, Part>;
};

/** A bound need not be a value that an item could have. */
type Bound<Value> = unknown extends Value
  ? string | number | bigint | Uint8Array
  : Value extends string
    ? string
    : Value extends number | bigint
      ? number | bigint
      : Value extends Uint8Array
        ? Uint8Array
        : never;

/** What a sort key can be asked for. */
export interface Range<Value> {
  readonly eq?: Value;
  readonly lt?: Bound<Value>;
  readonly lte?: Bound<Value>;
  readonly gt?: Bound<Value>;
  readonly gte?: Bound<Value>;
  /** Both ends count. */
  readonly between?: readonly [from: Bound<Value>, to: Bound<Value>];
  readonly beginsWith?: Extract<Bound<Value>, string | Uint8Array>;
}

/** What any attribute can be asked for. All that are given must hold. */
export interface Comparison<Value> extends Range<Value> {
  readonly ne?: Value;
  readonly in?: readonly Value[];
  readonly exists?: boolean;
  /** A piece of a text, or a member of a list or set. */
  readonly contains?: unknown extends Value
    ? unknown
    : Value extends string
      ? string
      : Value extends Iterable<infer Member>
        ? Member
        : never;
}

/** An object is taken for a comparison, so a map is compared by `eq`. */
type Plain<Value> = unknown extends Value
  ? string | number | bigint | boolean | null | Uint8Array | readonly unknown[] | ReadonlySet<unknown>
  : Extract<Value, string | number | bigint | boolean | null | Uint8Array | readonly unknown[] | ReadonlySet<unknown>>;

/** For each attribute, its value or a comparison. All must hold. */
export type Conditions<Item, Except = never> = {
  readonly [A in Exclude<Named<Item>, Except>]?: Plain<ValueAt<Item, A>> | Comparison<ValueAt<Item, A>>;
} & AndOthers<Item>;

/** A partition, and perhaps a part of it. */
export type KeyCondition<Item, K extends KeyParts> = Key<Item, [K[0]]> &
  (K extends readonly [string, infer Sort]
    ? { readonly [A in NameOf<Sort>]?: KeyValue<Item, Sort> | Range<KeyValue<Item, Sort>> }
    : unknown);

type Changeable<Item, K extends KeyParts> = Exclude<Attribute<Item>, NameOf<K[number]>>;

type Addend<Value> = unknown extends Value
  ? number | bigint | ReadonlySet<unknown>
  : Value extends number | bigint
    ? number | bigint
    : Value extends ReadonlySet<infer Member>
      ? ReadonlySet<Member>
      : never;

/** The attributes that some item may lack. */
type Optional<Item, A> = A extends unknown
  ? Item extends unknown
    ? A extends keyof Item
      ? undefined extends Item[A]
        ? A
        : never
      : A
    : never
  : never;

export interface Changes<Item, K extends KeyParts> {
  /** One that is `undefined` is left as it is. */
  readonly set?: {
    readonly [A in Exclude<Named<Item>, NameOf<K[number]>>]?: ValueAt<Item, A> | undefined;
  } & AndOthers<Item>;
  /** To a number, which starts from 0, or to a set. */
  readonly add?: { readonly [A in Changeable<Item, K>]?: Addend<ValueAt<Item, A>> };
  readonly remove?: readonly Optional<Item, Changeable<Item, K>>[];
}

export interface ReadOptions {
  /** Sees every write that has been acknowledged, at twice the price. */
  readonly consistent?: boolean | undefined;
}

export interface ScanOptions<Item, Index, Except = never> {
  readonly index?: Index;
  /** An index has no consistent reads. */
  readonly consistent?: [Index] extends [undefined] ? boolean : false;
  /** It leaves items out after they are read, and paid for. */
  readonly filter?: Conditions<Item, Except> | undefined;
}

export interface QueryOptions<Item, Index, Except> extends ScanOptions<Item, Index, Except> {
  /** From the highest sort key down. */
  readonly reverse?: boolean | undefined;
}

export interface WriteOptions<Item> {
  /** What has to hold of the stored item. Otherwise the error is `CONDITION_FAILED`. */
  readonly if?: Conditions<Item> | undefined;
}

export type PutOptions<Item> =
  (WriteOptions<Item> & { readonly ifAbsent?: false }) | { readonly ifAbsent: boolean; readonly if?: undefined };

export interface UpdateOptions<Item> extends WriteOptions<Item> {
  /** Makes the item if there is none. */
  readonly create?: boolean;
  /** Does not ask the schema, for one that would refuse its own output. */
  readonly unchecked?: boolean;
}

type KeyOfIndex<K extends KeyParts, X extends Indexes, Index> = Index extends keyof X ? X[Index] : K;

/** What `.read` gives. Items are not checked against the schema. */
export interface TableReader<Item, K extends KeyParts, X extends Indexes> {
  /** Its name on AWS. */
  readonly name: string;
  get(key: Key<Item, K>, options?: ReadOptions): Promise<Item | undefined>;
  /** The items that there are, in the order of their keys. */
  getAll(keys: Elements<Key<Item, K>>, options?: ReadOptions): Promise<Item[]>;
  query<Index extends (keyof X & string) | undefined = undefined>(
    key: NoInfer<KeyCondition<Item, KeyOfIndex<K, X, Index>>>,
    options?: QueryOptions<Item, Index, NoInfer<NameOf<KeyOfIndex<K, X, Index>[number]>>>,
  ): Listing<Item>;
  scan<Index extends (keyof X & string) | undefined = undefined>(options?: ScanOptions<Item, Index>): Listing<Item>;
}

declare const staged: unique symbol;

/** A write that waits for `transactWrite`. */
export interface Staged {
  readonly [staged]: true;
}

/** What `.write` gives. */
export interface TableWriter<Item, K extends KeyParts, Input = Item> {
  /** Its name on AWS. */
  readonly name: string;
  /** Stores the schema's output, and gives that. */
  put(item: Input, options?: PutOptions<Item>): Promise<Item>;
  /** Gives the item as it now is. */
  update(key: Key<Item, K>, changes: Changes<Item, K>, options?: UpdateOptions<Item>): Promise<Item>;
  /** An item that is absent counts as deleted. */
  delete(key: Key<Item, K>, options?: WriteOptions<Item>): Promise<void>;
  /** Of items with the same key, the last is stored. */
  putAll(items: Elements<Input>): Promise<void>;
  deleteAll(keys: Elements<Key<Item, K>>): Promise<void>;
  /** The same writes, for `transactWrite`. */
  readonly staged: {
    put(item: Input, options?: PutOptions<Item>): Staged;
    update(key: Key<Item, K>, changes: Changes<Item, K>, options?: UpdateOptions<Item>): Staged;
    delete(key: Key<Item, K>, options?: WriteOptions<Item>): Staged;
    /** Writes nothing, but has the transaction depend on an item. */
    check(key: Key<Item, K>, options?: WriteOptions<Item>): Staged;
  };
}

export interface Table<Item, K extends KeyParts, X extends Indexes, Input = Item>
  extends TableReader<Item, K, X>, TableWriter<Item, K, Input> {}

/** What a handler gets from a table's stream. Its items are not checked against the schema. */
export type Change<Item, K extends KeyParts> = { readonly key: Key<Item, K> } & (
  | { readonly type: 'insert'; readonly before?: undefined; readonly after: Item }
  | { readonly type: 'modify'; readonly before: Item; readonly after: Item }
  | { readonly type: 'remove'; readonly before: Item; readonly after?: undefined }
);

export interface TableType<Item, K extends KeyParts, X extends Indexes, Input = Item>
  extends Token<Table<Item, K, X, Input>>, Feed<'stream', Change<Item, K>> {
  readonly read: Token<TableReader<Item, K, X>>;
  readonly write: Token<TableWriter<Item, K, Input>>;
}
