/** An import of it would run its lazy getters at every cold start. */
export const nodeUtil = (): typeof import('node:util') => process.getBuiltinModule('util');
