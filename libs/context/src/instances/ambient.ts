import { shared } from '#environment';
import type { Ambient, Build, Relatives, Request, AmbientState } from './build.js';

/**
 * Only `lazy` dependencies need to know the current request, and knowing it slows every later `await` of the process.
 * So the means to do it come with that function, and a bundle that has no use for it goes without.
 */
const support = /* @__PURE__ */ shared<{ createAmbient?: () => Ambient }>('ambient', {});

/** Marks a function that needs the current request. Wrap its definition in this, as a pure call. */
export function needingAmbient<F>(make: F): F {
  support.createAmbient = createAmbient;
  return make;
}

/** Runs work so that it, and all that it awaits, has this for the current request. */
export function runIn<T>(relatives: Relatives, request: Request, work: () => T): T {
  const ambient = (relatives.ambient ??= support.createAmbient?.());
  return ambient ? ambient.storage.run({ request }, work) : work();
}

function createAmbient(): Ambient {
  const storage = new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)<AmbientState>();
  return {
    storage,
    runFor(build: Build, work) {
      const partOf = build.partOf ?? build;
      const around = partOf.node.scope === 'singleton' && storage.getStore();
      return around ? storage.run({ request: around.request, singleton: partOf }, work, build) : work(build);
    },
  };
}
