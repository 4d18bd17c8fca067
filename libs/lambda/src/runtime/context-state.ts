import { attachmentOf, type Context } from '#context';

/** What all the handlers of a context share. */
interface ContextState {
  hasBeenInvoked: boolean;
  /** Whether one of them is ready to warn of a slow start. */
  isWatched: boolean;
}

export function stateOf(context: Context): ContextState {
  return attachmentOf(context, Symbol.for('beanboot.lambda'), () => ({ hasBeenInvoked: false, isWatched: false }));
}
