import type { Context as AwsContext } from 'aws-lambda';

/** Lambda's own context, if the one that a handler was given is that of `withDurableExecution`. */
export function behindDurableContext(given: unknown): AwsContext | undefined {
  const { step, lambdaContext } = (given ?? {}) as { readonly step?: unknown; readonly lambdaContext?: AwsContext };
  return typeof step === 'function' ? lambdaContext : undefined;
}
