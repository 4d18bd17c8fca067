import type { Context as AwsContext } from 'aws-lambda';
import { builtIn, type Token } from '#conditions';

/** Has a handler do the work for each key once. `T` is what its function gets. */
export interface IdempotencyOptions<T> {
  /** What tells one piece of work from another. The default is a record's id, or else the whole event. */
  readonly key?: (input: T) => object | string | number | bigint | boolean | null | undefined;
  /** Put in front of each key. The default is the Lambda function's name, so give functions that share their work the same. */
  readonly keyPrefix?: string;
}

/** One event or record, on its way to the handler's function. */
export interface Delivery {
  readonly key: unknown;
  /** What gave the key: the handler's key function, a record's id, or the whole event. */
  readonly origin: 'function' | 'record' | 'event';
  /** The same object for all the deliveries to one handler. */
  readonly handler: object;
  readonly keyPrefix: string | undefined;
  readonly lambdaContext: AwsContext;
  /** Whether a later delivery is to get the same reply. */
  readonly keepsReply: boolean;
  work(): unknown;
  /** Settles once the scope has closed. If it rejects, the work does not count as done. */
  readonly served: Promise<unknown>;
}

export interface Handling {
  /** That of the work, or of an earlier delivery. */
  readonly reply: Promise<unknown>;
  /** To call once `served` has settled. It waits until the store knows the outcome. */
  recorded(): Promise<void>;
}

/** What a starter provides for the `idempotency` option. */
export const Idempotency: Token<(delivery: Delivery) => Handling> = /* @__PURE__ */ builtIn({
  name: 'idempotency',
  ifMissing: 'Import powertoolsIdempotencyAutoConfiguration, or use createApplication() with beanboot as a dependency.',
} as unknown as Token<(delivery: Delivery) => Handling>);
