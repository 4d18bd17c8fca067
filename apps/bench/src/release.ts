import { join } from 'node:path';
import { node, REPOSITORY, WORK } from './workbench.js';

const LAST_RELEASE = '3152b14';

/** That release's own orders service, as it builds it. It gives the bundle's entry. */
export async function releasedOrders(): Promise<string> {
  const root = await node([join(REPOSITORY, 'tools/release.mjs'), LAST_RELEASE]);
  const outdir = join(WORK, 'orders/release');
  await node([join(root, 'dist/cli.js'), 'build', 'src/handlers.ts', '--outdir', outdir], {
    cwd: join(root, 'apps/orders'),
  });
  return join(outdir, 'handlers.mjs');
}
