import { createRequire, isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { IS_COMMONJS } from '#environment';

/** The CommonJS build has this. It loads with `require` where that works, and else by calling `fallback`. */
declare const requireFirst: (id: string, fallback: () => Promise<object>) => Promise<object>;

/**
 * Loads one of the application's modules the way that the application loads beanboot. So it gets the same copy of the
 * module, and the help of whatever compiles it, such as Jest or ts-node.
 */
export async function loadModule(path: string): Promise<object> {
  if (isBuiltin(path)) return import(path);
  const url = pathToFileURL(path).href;
  const namespace: object = await (IS_COMMONJS ? requireFirst(path, () => import(url)) : import(url));

  // Node only guesses at the names that CommonJS exports, where a bundle sees them all.
  const exports: unknown = createRequire(url).cache[path]?.exports;
  const isCommonJs = typeof exports === 'object' && exports === (namespace as { default?: unknown }).default;
  return isCommonJs ? { ...exports, ...namespace } : namespace;
}
