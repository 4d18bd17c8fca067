import type { Context as AwsContext } from 'aws-lambda';
import { builtIn, type Token } from '#conditions';
import { derivedType, type Context } from '#context';
import { BeanbootError } from '#environment';
import type { Deadline } from '../pipeline/unit.js';
import { LambdaContext } from './inputs.js';
import { DeadlineSettings } from './settings.js';

/** Milliseconds until work should stop, or Infinity if there is no deadline. */
export function timeToStop(lambdaContext: Partial<AwsContext> | undefined, margin: number): number {
  const remaining = lambdaContext?.getRemainingTimeInMillis?.() ?? Infinity;
  return remaining < 2 ** 31 ? remaining - margin : Infinity;
}

/** A timer may fire a little before the clock says that it is due. */
const TIMER_SLACK_MS = 5;

export function deadlineOf(lambdaContext: AwsContext, context: Context): Deadline {
  return {
    remaining: () => timeToStop(lambdaContext, 0),
    isNear: () => timeToStop(lambdaContext, marginIn(context) + TIMER_SLACK_MS) <= 0,
  };
}

/** Only a function that watches for abandoned work binds the setting here. */
function marginIn(context: Context): number {
  try {
    return context.get(DeadlineSettings).deadlineMargin;
  } catch (error) {
    if (error instanceof BeanbootError && error.code === 'WRONG_STATE') return 0;
    throw error;
  }
}

const DeadlineAlarm = /* @__PURE__ */ derivedType('deadline signal', [LambdaContext, DeadlineSettings], setAlarm, {
  scope: 'request',
  dispose: ({ timer }) => clearTimeout(timer),
});

/**
 * An `AbortSignal` that fires shortly before the invocation's deadline: 500 ms, or `beanboot.lambda.deadline-margin`.
 * Its timer exists only in a request that injects it.
 */
export const DeadlineSignal: Token<AbortSignal> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ derivedType('deadline signal', [DeadlineAlarm], ({ signal }) => signal),
);

interface Alarm {
  readonly signal: AbortSignal;
  readonly timer?: NodeJS.Timeout;
}

function setAlarm(lambdaContext: AwsContext, { deadlineMargin }: { readonly deadlineMargin: number }): Alarm {
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(
      new BeanbootError('TIMEOUT', 'The invocation is about to time out. Do less in it, or raise its timeout.'),
    );
  const delay = timeToStop(lambdaContext, deadlineMargin);
  if (delay <= 0) abort();
  return { signal: controller.signal, timer: delay > 0 && delay < Infinity ? setTimeout(abort, delay) : undefined };
}
