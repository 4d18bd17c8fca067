import type { Context as AwsContext } from 'aws-lambda';
import { builtIn, type Token } from '#conditions';
import { scopeInput } from '#context';

/** The event of the current invocation. In a batch handler it is the whole batch. */
export const LambdaEvent: Token<unknown> = /* @__PURE__ */ builtIn(/* @__PURE__ */ scopeInput('lambda event'));

/** Lambda's context object for the current invocation. */
export const LambdaContext: Token<AwsContext> = /* @__PURE__ */ builtIn(/* @__PURE__ */ scopeInput('lambda context'));

/** Whether the current invocation waited for the start: it is the first, and the start was not provisioned. */
export const ColdStart: Token<boolean> = /* @__PURE__ */ builtIn(/* @__PURE__ */ scopeInput('cold start'));

/** In a batch handler, the record that the current scope is for. */
export const LambdaRecord: Token<unknown> = /* @__PURE__ */ builtIn(/* @__PURE__ */ scopeInput('lambda record'));

/** `LambdaEvent` with a type. Nothing checks the event against it. */
export function lambdaEvent<E>(): Token<E> {
  return LambdaEvent as Token<E>;
}

/** `LambdaRecord` with a type. */
export function lambdaRecord<R>(): Token<R> {
  return LambdaRecord as Token<R>;
}
