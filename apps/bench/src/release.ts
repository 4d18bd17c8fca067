import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { node, REPOSITORY, WORK } from './workbench.js';

/** The commit of the last release. */
const RELEASE = '3152b14';

/** Builds that release from the repository's history, and with it its own orders service. It gives the bundle's entry. */
export async function releasedOrders(): Promise<string> {
  const root = join(WORK, 'release');
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  execFileSync('tar', ['-x', '-C', root], {
    input: execFileSync('git', ['archive', RELEASE], { cwd: REPOSITORY, maxBuffer: 2 ** 28 }),
  });
  // Its libraries are the workspace's, further up.
  symlinkSync(root, join(root, 'node_modules/beanboot'), 'junction');
  await node(['tools/build.mjs', '--no-types'], { cwd: root });

  const outdir = join(WORK, 'orders/release');
  await node([join(root, 'dist/cli.js'), 'build', 'src/handlers.ts', '--outdir', outdir], {
    cwd: join(root, 'apps/orders'),
  });
  return join(outdir, 'handlers.mjs');
}
