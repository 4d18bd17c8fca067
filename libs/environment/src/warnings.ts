const logged = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** Logs those of these warnings that have not been logged for a context, however often that tries to start. */
export function warnOnce(context: object, warnings: Iterable<string>): void {
  const known = logged.get(context) ?? new Set();
  logged.set(context, known);
  for (const warning of warnings) {
    if (!known.has(warning)) console.warn(`beanboot: ${warning}`);
    known.add(warning);
  }
}
