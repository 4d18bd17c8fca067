import { inspectUncut } from '../node-util.js';

/** An error and its causes, outermost first. An `AggregateError` leads on to its first member. */
export function causesOf(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const link of chain as Set<Partial<AggregateError> | undefined>)
    chain.add(link?.cause ?? link?.errors?.[0] ?? error);
  return [...chain];
}

/** The messages of an error and its causes as one text, without repeats. */
export function describeError(error: unknown): string {
  let text = '';
  for (const link of causesOf(error) as (Partial<Error> | undefined)[]) {
    const message = typeof link === 'string' ? link : String(link?.message ?? inspectUncut(link));
    if (!text.includes(message)) text += (text && ', caused by: ') + message;
  }
  return text;
}

/** Whether something ran out of stack, as code does that walks data which nests too deeply. */
export function isStackOverflow(error: unknown): boolean {
  return causesOf(error).some((it) =>
    /^Maximum call stack size exceeded/.test((it as Error | undefined)?.message ?? ''),
  );
}
