import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The Node of one of Lambda's runtimes, from the cache that CI has too. It is installed at its first use. */
export function lambdaNode(version: number): string {
  const { BEANBOOT_CI_CACHE, XDG_CACHE_HOME = join(homedir(), '.cache') } = process.env;
  const folder = join(BEANBOOT_CI_CACHE ?? join(XDG_CACHE_HOME, 'beanboot-ci'), `node-${version}`);
  if (!existsSync(join(folder, 'complete'))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{}');
    execSync(`npm install --no-audit --no-fund node@${version}`, { cwd: folder, stdio: 'inherit' });
    writeFileSync(join(folder, 'complete'), '');
  }
  return join(folder, 'node_modules/node/bin/node');
}
