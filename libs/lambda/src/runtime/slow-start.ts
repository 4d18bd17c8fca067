import type { Context, EntryPoint } from '#context';
import { stateOf } from './context-state.js';

/** How long before the limit the warning comes. */
const NOTICE_MS = 1000;

const ON_DEMAND_LIMIT_MS = 10_000;

/** Where init does not hold up a request. Lambda allows the function's timeout instead, if that is longer. */
const AHEAD_LIMIT_MS = 130_000;

/**
 * Names what a start is waiting for, shortly before Lambda would cut it off without a word. Returns how to stop.
 * `remaining` is the time that is left of the invocation, for a start that is tried within one.
 */
export function warnOfSlowStart(context: Context, entryPoint: EntryPoint, remaining: number | undefined): () => void {
  const state = stateOf(context);
  if (state.isWatched) return () => {};
  state.isWatched = true;
  const { ms, what } = remaining === undefined ? limitOfInit() : limitOfInvocation(remaining);
  const warn = (): void =>
    console.warn(
      `beanboot: the start ${what}. Still pending: ${entryPoint.pending().join(', ') || 'no bean'}. ` +
        'Check that each can reach what it connects to, or inject it with lazy().',
    );
  const timer = setTimeout(warn, Math.max(ms - NOTICE_MS, 100));
  if (!process.env.AWS_LAMBDA_RUNTIME_API) timer.unref();
  return () => {
    clearTimeout(timer);
    state.isWatched = false;
  };
}

interface Limit {
  /** From now. */
  readonly ms: number;
  readonly what: string;
}

function limitOfInit(): Limit {
  const { AWS_LAMBDA_RUNTIME_API, AWS_LAMBDA_MAX_CONCURRENCY, AWS_LAMBDA_INITIALIZATION_TYPE: type } = process.env;
  const isAhead = !!AWS_LAMBDA_MAX_CONCURRENCY || (!!type && type !== 'on-demand');
  const limit = isAhead ? AHEAD_LIMIT_MS : ON_DEMAND_LIMIT_MS;
  // On Lambda the clock has been running since the process began.
  const spent = AWS_LAMBDA_RUNTIME_API ? process.uptime() * 1000 : 0;
  // Then init is over, and the handler was made later.
  if (spent > limit) return limitOfInvocation(Infinity);
  const unless = isAhead ? ", which holds unless the function's timeout is longer" : '';
  return { ms: limit - spent, what: `is close to Lambda's ${limit / 1000} s limit for init${unless}` };
}

function limitOfInvocation(remaining: number): Limit {
  return remaining < Infinity
    ? { ms: remaining, what: "is close to the function's timeout" }
    : { ms: ON_DEMAND_LIMIT_MS, what: 'is taking long' };
}
