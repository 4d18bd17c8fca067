/** The module that Lambda has loaded, and the path of the handler among its exports. */
export interface Entry {
  readonly exports: object;
  readonly name: string;
}

/** The command puts `all` here to check every handler, and an entry to check one. */
export const IN_USE: unique symbol = /* @__PURE__ */ Symbol.for('beanboot.handler in use');

export function givenEntry(): Entry | 'all' | undefined {
  return Reflect.get(globalThis, IN_USE);
}
