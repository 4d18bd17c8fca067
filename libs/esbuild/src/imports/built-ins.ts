import { isBuiltin } from 'node:module';
import { beanbootFolderOf } from '../packages.js';
import { literal, type Session } from '../session.js';

/** The SDK imports many built-ins for features that few calls use, such as HTTP/2, compression and child processes. */
const IN_AWS_SDK = /[\\/]node_modules[\\/]@(aws-sdk|aws-crypto|smithy)[\\/]/;

/**
 * An ES `import` of a built-in runs all its lazy getters, and so loads whatever they stand for: with `node:http`, all
 * of fetch. Taken as CommonJS takes it, it loads only itself. For the AWS SDK, even that waits for its first use.
 */
export function takeBuiltInsLazily({ build }: Session): void {
  if (build.initialOptions.platform !== 'node') return;

  build.onResolve({ filter: /^(node:)?[a-z][\w/]*$/ }, ({ path, kind, importer }) => {
    if (kind !== 'import-statement' || !isBuiltin(path) || beanbootFolderOf(importer)) return;
    if (build.initialOptions.alias?.[path]) return;
    const namespace = IN_AWS_SDK.test(importer) ? 'beanboot-later' : 'beanboot-built-in';
    if (build.initialOptions.format !== 'esm' && namespace === 'beanboot-built-in') return;
    return { path: path.replace(/^(node:)?/, 'node:'), namespace, sideEffects: false };
  });
  build.onLoad({ filter: /^/, namespace: 'beanboot-built-in' }, ({ path }) => ({
    contents: `module.exports = process.getBuiltinModule(${literal(path)});`,
  }));
  // An importer gets a copy of the exports, with the same prototype.
  build.onLoad({ filter: /^/, namespace: 'beanboot-later' }, ({ path }) => ({
    contents: `let real;
      const get = (_, name) => (name === '__esModule' ? undefined : (real ??= process.getBuiltinModule(${literal(path)}))[name]);
      module.exports = Object.create(new Proxy({}, { get }));`,
  }));
}
