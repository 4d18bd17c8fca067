import { execFileSync } from 'node:child_process';

/** Builds dist, unless `BEANBOOT_BUILT` says that it is fresh. */
export default function buildFirst() {
  if (!process.env.BEANBOOT_BUILT) execFileSync(process.execPath, ['tools/build.mjs'], { stdio: 'inherit' });
}
