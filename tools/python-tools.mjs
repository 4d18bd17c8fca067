// Prints the folder of the Python programs that the slow tests run. They are installed at their first use.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from './cache-folder.mjs';
import { hasMicromamba, installFromConda } from './conda.mjs';

const PACKAGES = ['moto=5.1.22', 'flask', 'flask-cors', 'jsonpath-ng', 'cfn-lint'];

const folder = join(CACHE, 'python-tools');
/** It is written last, so a half-finished install does not count. */
const record = join(folder, PACKAGES.join(' '));

if (!existsSync(record)) {
  if (!hasMicromamba()) throw new Error('The slow tests take moto and cfn-lint from conda-forge. Install micromamba.');
  rmSync(folder, { recursive: true, force: true });
  installFromConda(folder, PACKAGES);
  writeFileSync(record, '');
}
console.log(join(folder, 'bin'));
