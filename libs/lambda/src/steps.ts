import type { Context as AwsContext } from 'aws-lambda';
import { maskedIn, type Context, type Dependency } from '#context';
import type { StandardSchema } from '#environment';
import { Idempotency, type Handling, type IdempotencyOptions } from './idempotency.js';
import type { RecordSource } from './validate/payload.js';
import { readerFor, validated } from './validate/validation.js';

/** The options that put a step between Lambda and a handler's function. */
export interface StepOptions {
  readonly schema?: StandardSchema;
  readonly unwrap?: boolean;
  readonly idempotency?: boolean | IdempotencyOptions<never>;
}

/** An event, or a record with its source and what identifies it there. */
interface Input {
  readonly value: unknown;
  readonly lambdaContext: AwsContext;
  readonly source?: RecordSource;
  readonly identity?: unknown;
}

/** The singletons that the steps take from the context. As dependencies, they are checked, and built during init. */
export function needsOfSteps({ schema, idempotency }: StepOptions): Dependency[] {
  return [...readerFor(schema), ...(idempotency ? [Idempotency] : [])];
}

/** Has `serve` open a scope, and in that takes the input through the steps to `handle`. */
export function throughSteps(
  context: Context,
  { schema, unwrap, idempotency }: StepOptions,
  { value, lambdaContext, source, identity = value }: Input,
  serve: (work: (beans: unknown[]) => unknown) => Promise<unknown>,
  handle: (given: unknown, beans: unknown[]) => unknown,
): Promise<unknown> {
  let handling: Handling | undefined;
  const served: Promise<unknown> = serve(async (beans) => {
    const given = await (schema ? validated(context, value, { schema, source, unwrap }) : value);
    const work = (): unknown => handle(given, beans);
    if (!idempotency) return work();

    const options = idempotency === true ? {} : idempotency;
    const key = options.key ? await options.key(given as never) : identity;
    const origin = options.key ? 'function' : source ? 'record' : 'event';
    const delivery = { key, origin, handler: handle, keyPrefix: options.keyPrefix, keepsReply: !source } as const;
    handling = context.get(Idempotency)({ ...delivery, lambdaContext, work, served });
    return handling.reply;
  });
  return served.finally(() => handling?.recorded().catch((error) => Promise.reject(maskedIn(context, error))));
}
