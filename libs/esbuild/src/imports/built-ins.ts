import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { beanbootFolderOf } from '../packages.js';
import { literal, type Session } from '../session.js';

/** The SDK imports many built-ins for features that few calls use, such as HTTP/2, compression and child processes. */
const IN_AWS_SDK = /[\\/]node_modules[\\/]@(aws-sdk|aws-crypto|smithy)[\\/]/;

const FOLLOWS_PATCHES = `globalThis[Symbol.for('beanboot.imports follow patches')]`;

/** The code that takes the place of a built-in, by the namespace that it has in the build. */
const SHIMS: Readonly<Record<string, (name: string) => string>> = {
  'beanboot-built-in': (name) => `export default process.getBuiltinModule(${literal(name)});
    export * from ${literal(`beanboot-named:${name}`)};`,

  // As in Node, a named import keeps its value when the module is patched. So a patch can call what it replaces.
  'beanboot-named': (name) => `const real = process.getBuiltinModule(${literal(name)});
    for (const key of Object.keys(real)) {
      const { get, value } = Object.getOwnPropertyDescriptor(real, key);
      Object.defineProperty(exports, key, { enumerable: true, get: () => (get || ${FOLLOWS_PATCHES} ? real[key] : value) });
    }`,

  // For a module that has Node bring named imports up to date.
  'beanboot-syncing': (name) =>
    `${FOLLOWS_PATCHES} = true; module.exports = process.getBuiltinModule(${literal(name)});`,

  // An importer gets a copy of the exports, with the same prototype.
  'beanboot-later': (name) => `let real;
    const get = (_, name) => (name === '__esModule' ? undefined : (real ??= process.getBuiltinModule(${literal(name)}))[name]);
    module.exports = Object.create(new Proxy({}, { get }));`,
};

/**
 * An ES `import` of a built-in runs all its lazy getters, and so loads whatever they stand for: with `node:http`, all
 * of fetch. Taken as CommonJS takes it, it loads only itself. For the AWS SDK, even that waits for its first use.
 */
export function takeBuiltInsLazily({ build }: Session): void {
  const { platform, format, alias } = build.initialOptions;
  if (platform !== 'node') return;

  async function shimFor(name: string, importer: string, isImport: boolean): Promise<string | undefined> {
    if (IN_AWS_SDK.test(importer)) return isImport ? 'beanboot-later' : undefined;
    if (format !== 'esm' || (!isImport && name !== 'module')) return;
    const text = await readFile(importer, 'utf8').catch(() => '');
    if (name === 'module' && text.includes('syncBuiltinESMExports')) return 'beanboot-syncing';
    // A chunk can export only the names that the build knows.
    const exportsAll = new RegExp(`export\\s*\\*\\s*from\\s*["'](node:)?${name}["']`).test(text);
    return isImport && !exportsAll ? 'beanboot-built-in' : undefined;
  }

  build.onResolve({ filter: /^(node:)?[a-z][\w/]*$/ }, async ({ path, kind, importer }) => {
    if (!isBuiltin(path) || beanbootFolderOf(importer) || alias?.[path]) return;
    const name = path.replace(/^node:/, '');
    const namespace = await shimFor(name, importer, kind === 'import-statement');
    return namespace ? { path: `node:${name}`, namespace, sideEffects: false } : undefined;
  });
  build.onResolve({ filter: /^beanboot-named:/ }, ({ importer }) => ({ path: importer, namespace: 'beanboot-named' }));
  for (const [namespace, shim] of Object.entries(SHIMS))
    build.onLoad({ filter: /^/, namespace }, ({ path }) => ({ contents: shim(path) }));
}
