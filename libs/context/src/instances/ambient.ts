import type { AsyncLocalStorage } from 'node:async_hooks';
import { shared } from '#environment';
import type { Ambient, Relatives, Request } from './build.js';

/**
 * Only `lazy` dependencies need to know the current request, and knowing it slows every later `await` of the process.
 * So the means to do it come with that function, and a bundle that has no use for it goes without.
 */
const support = /* @__PURE__ */ shared<{ createStorage?: () => AsyncLocalStorage<Ambient> }>('ambient', {});

/** Marks a function that needs the current request. Wrap its definition in this, as a pure call. */
export function needingAmbient<F>(make: F): F {
  support.createStorage = () => new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
  return make;
}

/** Runs work so that it, and all that it awaits, has this for the current request. */
export function runIn<T>(relatives: Relatives, request: Request, work: () => T): T {
  const storage = (relatives.ambient ??= support.createStorage?.());
  return storage ? storage.run({ request }, work) : work();
}
