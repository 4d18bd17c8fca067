import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findPackage } from '#installed';
import { manifestIn } from '../packages.js';
import type { Session } from '../session.js';

/**
 * Takes the ES module builds of the AWS SDK, which can be shaken, where esbuild would take its CommonJS ones. Doing
 * so for every package, with `mainFields`, would break those whose two builds export different things.
 */
export function preferSdkModules({ build, isExternal }: Session): void {
  if (build.initialOptions.mainFields) return;
  build.onResolve({ filter: /^@(aws-sdk|aws-crypto|smithy)\/[^/]+$/ }, ({ path, resolveDir, importer, kind }) => {
    const folder = !isExternal(path) && resolveDir && findPackage(path, resolveDir);
    if (!folder) return;
    const { module, exports } = manifestIn(folder);
    if (exports || typeof module !== 'string' || !existsSync(join(folder, module))) return;
    return build.resolve(join(folder, module), { resolveDir, importer, kind });
  });
}
