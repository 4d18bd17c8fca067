import { describeError, type Problem } from '#environment';
import type { Build } from './build.js';

type Disposer = (value: never) => unknown;

/** How to dispose a built instance, if that is needed. */
export function disposerOf({ bean, value, args }: Build): Disposer | undefined {
  const { kind, dispose } = bean.definition;
  if (dispose || kind === 'value' || kind === 'adapter') return dispose;
  const isObject = typeof value === 'object' ? value !== null : typeof value === 'function';
  // `in` does not trip a strict proxy. A factory that hands on an argument has not made it, and does not dispose it.
  if (
    isObject &&
    (Symbol.asyncDispose in (value as object) || Symbol.dispose in (value as object)) &&
    !args.includes(value)
  ) {
    return disposeItself;
  }
}

function disposeItself(value: Partial<Disposable & AsyncDisposable>): unknown {
  return (value[Symbol.asyncDispose] ?? value[Symbol.dispose])?.call(value);
}

/** Never rejects, so that one disposer cannot keep the others from running. */
export async function dispose(build: Build): Promise<Problem | undefined> {
  const { bean, value } = build;
  try {
    await disposerOf(build)?.(value as never);
  } catch (cause) {
    const message = `${bean.name} failed to close: ${describeError(cause)}`;
    return bean.plan.environment!.failure('DISPOSE_FAILED', message, cause).problems[0];
  }
}
