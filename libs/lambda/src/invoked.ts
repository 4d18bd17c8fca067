import type { Context } from '#context';
import { shared } from '#environment';

/** The contexts that have had their first invocation. All the handlers of one share it. */
export const invoked: WeakSet<Context> = /* @__PURE__ */ shared('invoked contexts', /* @__PURE__ */ new WeakSet());
