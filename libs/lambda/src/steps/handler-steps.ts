import type { Context, Dependency } from '#context';
import type { StandardSchema } from '#environment';
import type { Step } from '../pipeline/types.js';
import type { HandlerFacts } from '../runtime/deployment.js';
import { IdempotencyStore } from './idempotency-store.js';
import { idempotencyStep, type IdempotencyOptions } from './idempotency.js';
import type { RecordSource } from './validation/payload.js';
import { feedStep, readerFor, validationStep } from './validation/validation.js';

/** The options that put a step between Lambda and a handler's function. */
export interface StepOptions {
  readonly schema?: StandardSchema;
  readonly unwrap?: boolean;
  readonly feed?: HandlerFacts['feed'];
  readonly idempotency?: boolean | IdempotencyOptions<never>;
}

/** The steps that a handler's options ask for. */
export interface HandlerSteps {
  /** What they take from the context. As dependencies, these are checked, and built during init. */
  readonly dependencies: readonly Dependency[];
  /** `identity` is what the unit's input has again when it is delivered again, and no other has. */
  forUnit(identity: unknown): Step[];
}

/** `source` is where a batch handler's records come from. */
export function handlerSteps(
  context: Context,
  handler: object,
  { schema, unwrap, idempotency, feed }: StepOptions,
  source?: RecordSource,
): HandlerSteps {
  const reading = feed
    ? feedStep(context, feed, { schema, unwrap })
    : schema && validationStep(context, { schema, source, unwrap });
  const validation = reading ? [reading] : [];
  const once = idempotency === true ? {} : idempotency;
  return {
    dependencies: [...readerFor(schema === undefined ? feed?.schema : schema), ...(once ? [IdempotencyStore] : [])],
    forUnit: (identity) => (once ? [...validation, idempotencyStep(context, once, handler, identity)] : validation),
  };
}
