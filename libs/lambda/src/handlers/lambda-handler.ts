import type { Context as AwsContext } from 'aws-lambda';
import type { Context, Dependency, InjectedAll } from '#context';
import type { Bound, StandardSchema } from '#environment';
import type { Unit } from '../pipeline/types.js';
import type { HandlerFacts, Schedule } from '../runtime/deployment.js';
import { Host } from '../runtime/host.js';
import { handlerSteps, type StepOptions } from '../steps/handler-steps.js';
import type { IdempotencyOptions } from '../steps/idempotency.js';
import { Interceptor, interceptorSteps } from '../steps/interceptors.js';

/** A function for Lambda to call. */
export interface LambdaHandler<E, R> {
  (event: E, context: AwsContext): Promise<R>;
  /** The start. Await it at the top level so that a failure fails init; left alone, it is never unhandled. */
  readonly ready: Promise<void>;
}

interface ScheduleOption {
  /** When a deployment is to call it, as in `'rate(1 day)'` or `'cron(0 3 * * ? *)'`. The default time zone is UTC. */
  readonly schedule?: Schedule;
}

/** With a schema, the function gets its output. An event that does not fit fails with `INVALID_EVENT`. */
export function lambdaHandler<const D extends readonly Dependency[], S extends StandardSchema, R>(
  context: Context,
  dependencies: D,
  handle: (event: Bound<S>, ...beans: InjectedAll<D>) => R,
  options: { readonly schema: S; readonly idempotency?: boolean | IdempotencyOptions<Bound<S>> } & ScheduleOption,
): LambdaHandler<unknown, Awaited<R>>;
/**
 * Makes a handler, and starts the context. Each invocation has a request scope of its own, which is closed before
 * the result is returned. After a failed start, the next invocation tries again.
 *
 * @example
 * export const handler = lambdaHandler(context, [Orders], (event: SQSEvent, orders) => orders.take(event));
 * await handler.ready;
 */
export function lambdaHandler<const D extends readonly Dependency[], E, R>(
  context: Context,
  dependencies: D,
  handle: (event: E, ...beans: InjectedAll<D>) => R,
  options?: { readonly schema?: undefined; readonly idempotency?: boolean | IdempotencyOptions<E> } & ScheduleOption,
): LambdaHandler<E, Awaited<R>>;
export function lambdaHandler(
  context: Context,
  dependencies: readonly Dependency[],
  handle: (event: never, ...beans: never) => unknown,
  options: StepOptions & ScheduleOption = {},
): LambdaHandler<unknown, unknown> {
  return plainHandler('event', context, dependencies, handle, options, { schedule: options.schedule });
}

/** As `lambdaHandler`, for a starter whose events are HTTP requests. Steps see its units as of the kind `request`. */
export function requestHandler<const D extends readonly Dependency[], E, R>(
  context: Context,
  dependencies: D,
  handle: (event: E, ...beans: InjectedAll<D>) => R,
  http: NonNullable<HandlerFacts['http']> = {},
): LambdaHandler<E, Awaited<R>> {
  return plainHandler('request', context, dependencies, handle as never, {}, { http }) as LambdaHandler<E, Awaited<R>>;
}

function plainHandler(
  kind: Unit['kind'],
  context: Context,
  dependencies: readonly Dependency[],
  handle: (event: never, ...beans: never) => unknown,
  options: StepOptions,
  facts: HandlerFacts,
): LambdaHandler<unknown, unknown> {
  const own = handlerSteps(context, handle, options);
  const host = new Host(context, dependencies, { dependsOn: own.dependencies, outer: Interceptor, facts });

  function handler(event: unknown, lambdaContext: AwsContext): Promise<unknown> {
    const invocation = { kind: 'plain', event, context: lambdaContext } as const;
    return host.invoke(invocation, kind, {
      input: event,
      steps: (scope) => [...interceptorSteps(scope, invocation), ...own.forUnit(event)],
      handle: (given, beans) => handle(given as never, ...(beans as never)),
    });
  }
  return Object.assign(handler, { ready: host.ready });
}
