// What handlers and dependencies say of the deployment that they need. The manifest is made from these.
import type { Environment, Permission, StandardSchema } from '#environment';

export interface KeyAttribute {
  readonly name: string;
  readonly type: 'S' | 'N' | 'B';
}

/** What has to exist on AWS, as plain data. A key is a partition key, and perhaps a sort key. */
export type ResourceShape =
  | {
      readonly kind: 'table';
      readonly key: readonly KeyAttribute[];
      readonly indexes: Readonly<Record<string, readonly KeyAttribute[]>>;
      readonly ttl?: string;
    }
  | { readonly kind: 'queue'; readonly fifo: boolean }
  | { readonly kind: 'topic'; readonly fifo: boolean; readonly maxBytes?: number }
  | { readonly kind: 'bus' }
  | { readonly kind: 'bucket' };

export interface Resource {
  readonly name: string;
  readonly shape: ResourceShape;
  /** Two declarations with different schemas are not of the same resource. */
  readonly schema?: object;
}

/** Which of a bus's events. */
export interface EventKind {
  readonly source: string;
  readonly type: string;
}

/** What injecting a dependency asks of a deployment. */
export interface Need {
  /** What the deployment has to have, and the key of the setting that takes its address. */
  readonly resource?: Resource & { readonly setting: string };
  /** With a resource, `${arn}` stands for its ARN. */
  readonly permissions: readonly Permission[];
  /** Whether its use can set off the resource's handlers, or for a bus those of which event. */
  readonly feeds?: boolean | EventKind;
}

/** Gives a type's need. `through` is the type that has injected it, if that needs no definition either. */
export type NeedOf = (environment: Environment, through: object | undefined) => Need | undefined;

/** Has a type that needs no definition say what it asks of a deployment. */
export function withNeed<T extends object>(type: T, needOf: NeedOf): T {
  return Object.assign(type, { needOf });
}

/** What a handler's `from` takes: a resource whose events come through a queue, or through its own stream. */
export interface Feed<Via extends 'queue' | 'stream', Payload> {
  readonly feed: {
    readonly via: Via;
    readonly resource: Resource;
    readonly event?: EventKind;
    /** It checks each payload. */
    readonly schema?: StandardSchema;
    /** The payloads of a record, before the schema. There may be none. */
    read(record: never, options: { readonly unwrap?: boolean }): readonly unknown[];
    /** For the compiler only. */
    readonly payload?: Payload;
  };
}

export type Schedule = string | { readonly expression: string; readonly timeZone?: string };

/** What a handler says of how it is to be called. */
export interface HandlerFacts {
  /** For HTTP, the routes that it serves, if it names any. */
  readonly http?: { readonly serves?: readonly string[] };
  readonly schedule?: Schedule;
  readonly feed?: Feed<'queue' | 'stream', unknown>['feed'];
  /** For a batch handler. With `if told`, a setting decides. */
  readonly reportsFailures?: boolean | 'if told';
}
