// Keeps what a fixture project has installed, all but beanboot. npm still runs each time, and finds the rest in place.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { CACHE } from '../cache-folder.mjs';
import { REPOSITORY } from '../test/project.js';

const sha = (...texts) => createHash('sha256').update(JSON.stringify(texts)).digest('hex').slice(0, 16);

/** A change of the repository's lockfile has every project resolved afresh. */
const INSTALLS = join(
  CACHE,
  'installs',
  sha(readFileSync(join(REPOSITORY, 'package-lock.json'), 'utf8'), process.version),
);

/** Hard links, where the two are on one file system. */
function copy(from, to) {
  try {
    execFileSync('cp', ['-al', from, to], { stdio: 'ignore' });
  } catch {
    rmSync(to, { recursive: true, force: true });
    execFileSync('cp', ['-a', from, to]);
  }
}

/** Runs `install` in a project that has nothing installed. `packages` is what that adds to its package.json. */
export async function withInstallCache(cwd, packages, install) {
  const kept = join(INSTALLS, sha(readFileSync(join(cwd, 'package.json'), 'utf8'), packages));
  const isKept = existsSync(kept);
  if (isKept) {
    copy(join(kept, 'node_modules'), join(cwd, 'node_modules'));
    writeFileSync(join(cwd, 'package-lock.json'), readFileSync(join(kept, 'package-lock.json')));
  }
  const result = await install();
  if (!isKept && existsSync(join(cwd, 'package-lock.json'))) keep(cwd, kept);
  return result;
}

function keep(cwd, kept) {
  if (!existsSync(INSTALLS)) removeOlderInstalls();
  mkdirSync(INSTALLS, { recursive: true });
  // It gets its name last, so a half-finished copy does not count.
  const draft = mkdtempSync(`${kept}-`);
  copy(join(cwd, 'node_modules'), join(draft, 'node_modules'));
  for (const name of ['beanboot', '.bin/beanboot', '.package-lock.json']) {
    rmSync(join(draft, 'node_modules', name), { recursive: true, force: true });
  }
  const lockfile = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'));
  delete lockfile.packages['node_modules/beanboot'];
  writeFileSync(join(draft, 'package-lock.json'), JSON.stringify(lockfile));
  try {
    renameSync(draft, kept);
  } catch {
    // Another worker has kept the same.
    rmSync(draft, { recursive: true });
  }
}

function removeOlderInstalls() {
  const all = dirname(INSTALLS);
  for (const name of existsSync(all) ? readdirSync(all) : []) {
    if (join(all, name) !== INSTALLS) rmSync(join(all, name), { recursive: true, force: true });
  }
}
