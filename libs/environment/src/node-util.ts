/** An import of it would run its lazy getters at every cold start. */
export const nodeUtil = (): typeof import('node:util') => process.getBuiltinModule('util');

/** A text that is cut short may end in half a secret, which could no longer be found. */
export function inspectUncut(value: unknown): string {
  return nodeUtil().inspect(value, { maxStringLength: null });
}
