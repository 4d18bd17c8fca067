import { lazy, type Token } from 'beanboot';
import { derivedType, Pipeline } from 'beanboot/starter-kit';
import { currentSignal } from '../current-signal.js';

/** Gives the signal that the caller's unit of work is abandoned, if it is part of one. */
export type UnitSignal = () => AbortSignal | undefined;

export const UnitSignal: Token<UnitSignal> = /* @__PURE__ */ (() =>
  derivedType('unit signal', [lazy(Pipeline)], (accessor): UnitSignal => {
    const pipeline = accessor.get();
    return () => currentSignal(pipeline);
  }))();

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
