import { lazy, type Lazy, type Token } from 'beanboot';
import { DeadlineSignal } from 'beanboot/lambda';
import { derivedType, Pipeline } from 'beanboot/starter-kit';
import { currentSignal } from '../current-signal.js';

/**
 * Gives the signal at which a call that begins now is to give up, if it is part of a unit of work. That is shortly before
 * the deadline, so that its caller can still act. What the caller then begins may run until the unit is abandoned.
 */
export type UnitSignal = () => AbortSignal | undefined;

export const UnitSignal: Token<UnitSignal> = /* @__PURE__ */ (() =>
  derivedType('unit signal', [lazy(Pipeline), lazy(DeadlineSignal)], (accessor, deadline): UnitSignal => {
    const pipeline = accessor.get();
    const combined = new WeakMap<AbortSignal, AbortSignal>();
    return () => {
      const abandoned = currentSignal(pipeline);
      if (!abandoned || abandoned.aborted) return abandoned;
      const near = pipeline.current()?.call && ofOpenScope(deadline);
      if (!near || near.aborted) return abandoned;
      return combined.get(near) ?? combined.set(near, eitherOf(abandoned, near)).get(near);
    };
  }))();

/** The scope may have closed, or be one that the application has opened itself. */
function ofOpenScope(deadline: Lazy<AbortSignal>): AbortSignal | undefined {
  try {
    return deadline.get();
  } catch {
    return undefined;
  }
}

/** Older versions of Node lose track of what `AbortSignal.any` gives. */
function eitherOf(...signals: AbortSignal[]): AbortSignal {
  const either = new AbortController();
  process.getBuiltinModule('events').setMaxListeners(0, either.signal);
  for (const signal of signals) signal.addEventListener('abort', () => either.abort(signal.reason));
  return either.signal;
}

/** For work that does not stop at once when it is told to. */
export async function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  let giveUp = (): void => {};
  try {
    return await new Promise<T>((resolve, reject) => {
      giveUp = () => reject(signal.reason);
      if (signal.aborted) giveUp();
      signal.addEventListener('abort', giveUp);
      work.then(resolve, reject);
    });
  } finally {
    signal.removeEventListener('abort', giveUp);
  }
}
