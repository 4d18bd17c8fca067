// The package is built twice, as ES modules and as CommonJS, and one program may load both.

/** The package's build sets these: a hash of the source, and which of the two formats this code is in. */
declare const BEANBOOT_BUILD: string;
declare const BEANBOOT_FORMAT: 'esm' | 'cjs';

export const IS_COMMONJS: boolean = BEANBOOT_FORMAT === 'cjs';

/**
 * Gives both formats one value where identity matters, as it does for a type: the first to load supplies it. Another
 * release of beanboot keeps its own.
 */
export function shared<T>(name: string, value: T): T {
  const holder = globalThis as Record<symbol, Record<string, unknown> | undefined>;
  const values = (holder[Symbol.for(`beanboot ${BEANBOOT_BUILD}`)] ??= {});
  return (values[name] ??= value) as T;
}
