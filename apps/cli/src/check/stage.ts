import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { writeBundle, type Bundle } from '#bundler';
import { packageOf } from '#conditions';
import { findPackage } from '#installed';

/**
 * Writes a bundle where it has nothing but its own folder, as on Lambda, and gives that folder. What was left out on
 * purpose is linked in above it, in place of the layer or the runtime that is to bring it.
 */
export function stageBundle(bundle: Bundle, scratch: string, root: string): string {
  const folder = join(scratch, 'task');
  writeBundle(bundle, folder);
  for (const name of bundle.externals.filter((id) => /^[@\w]/.test(id)).map(packageOf)) {
    const installed = findPackage(name, root);
    const link = join(scratch, 'node_modules', name);
    if (!installed || existsSync(link)) continue;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(installed), link, 'junction');
  }
  return folder;
}

/** Gives `use` an empty folder, and removes that afterwards. */
export function inScratch<T>(use: (scratch: string) => T): T {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'beanboot-')));
  try {
    return use(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
