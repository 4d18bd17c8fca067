// Prints the path of the Node that one of Lambda's runtimes has, such as 24. It is installed at its first use.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './cache-folder.mjs';
import { hasMicromamba, installFromConda } from './conda.mjs';

const version = Number(process.argv[2]);
if (!Number.isInteger(version)) throw new Error('Give a major version of Node, such as 24.');

const folder = join(CACHE, `node-${version}`);
/** It is written last, so a half-finished install does not count. */
const record = join(folder, 'path');

/** conda-forge builds Node from source. The npm package is a copy by a third party, so it is the second choice. */
function install() {
  if (hasMicromamba()) {
    installFromConda(folder, [`nodejs=${version}`]);
    return join(folder, 'bin/node');
  }
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  execFileSync('npm', ['install', '--no-audit', '--no-fund', `node@${version}`], {
    cwd: folder,
    stdio: ['ignore', process.stderr, 'inherit'],
  });
  return join(folder, 'node_modules/node/bin/node');
}

if (!existsSync(record)) {
  rmSync(folder, { recursive: true, force: true });
  writeFileSync(record, install());
}
console.log(readFileSync(record, 'utf8'));
