/** Signs that a setting is not what someone meant it to be. A start logs them, and the report notes them. */
export class Notes extends Set<string> {
  private readonly logged = new Set<string>();

  /** For what comes up only as a bean is built, when the start has logged the others. */
  logNow(note: string): void {
    if (!this.has(note)) log(note);
    this.add(note);
    this.logged.add(note);
  }

  unlogged(): string[] {
    return [...this].filter((note) => !this.logged.has(note));
  }
}

const logged = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** Logs those of these warnings that have not been logged for a context, however often that tries to start. */
export function warnOnce(context: object, warnings: Iterable<string>): void {
  const known = logged.get(context) ?? new Set();
  logged.set(context, known);
  for (const warning of warnings) {
    if (!known.has(warning)) log(warning);
    known.add(warning);
  }
}

function log(warning: string): void {
  console.warn(`beanboot: ${warning}`);
}
