import type { Context as AwsContext } from 'aws-lambda';
import { builtIn, type Token } from '#conditions';
import { derivedType } from '#context';
import { BeanbootError, shared } from '#environment';
import { timeToStop } from './deadline.js';
import { DeadlineSettings } from './settings.js';
import { LambdaContext } from './inputs.js';

interface Watch {
  readonly signal: AbortSignal;
  onScopeClosed(): void;
}

/** For each invocation, how to abort the signals of its open scopes. */
const watchers = /* @__PURE__ */ shared('abandonment', /* @__PURE__ */ new WeakMap<object, Set<() => void>>());

/** Says that an invocation has stopped waiting for the work in its scopes. */
export function abandonWorkOf(lambdaContext: AwsContext): void {
  for (const abandon of watchers.get(lambdaContext) ?? []) abandon();
}

const AbandonmentWatch = /* @__PURE__ */ derivedType('abandonment', [LambdaContext, DeadlineSettings], watch, {
  scope: 'request',
  dispose: ({ onScopeClosed }) => onScopeClosed(),
});

/**
 * Fires when nobody waits for a request's work any more, so that a starter can take back what that holds. It comes later
 * than `DeadlineSignal`: when a batch replies without the record, when the handler replies within the deadline's
 * margin, or at the deadline itself, past which code runs on Managed Instances.
 */
export const Abandonment: Token<AbortSignal> = /* @__PURE__ */ builtIn(
  /* @__PURE__ */ derivedType('abandonment', [AbandonmentWatch], ({ signal }) => signal),
);

function watch(lambdaContext: AwsContext, { deadlineMargin }: { readonly deadlineMargin: number }): Watch {
  const controller = new AbortController();
  // Every query that waits for a connection listens.
  process.getBuiltinModule('events').setMaxListeners(0, controller.signal);
  const abandon = (): void =>
    controller.abort(new BeanbootError('TIMEOUT', 'This work was abandoned, as its invocation ran out of time.'));
  const remaining = timeToStop(lambdaContext, 0);
  if (remaining === Infinity) return { signal: controller.signal, onScopeClosed() {} };

  const others = watchers.get(lambdaContext) ?? new Set();
  watchers.set(lambdaContext, others.add(abandon));
  const timer = setTimeout(abandon, Math.max(remaining, 0)).unref();
  return {
    signal: controller.signal,
    onScopeClosed() {
      clearTimeout(timer);
      others.delete(abandon);
      if (timeToStop(lambdaContext, deadlineMargin + TIMER_SLACK_MS) <= 0) abandon();
    },
  };
}

/** A timer may fire a little before the clock says that it is due. */
const TIMER_SLACK_MS = 5;
