// Builds a released commit from the repository's history, once, and prints its folder. Its libraries are the workspace's.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

const REPOSITORY = resolve(import.meta.dirname, '..');
const commit = process.argv[2];
if (!/^[\da-f]{7,40}$/.test(commit ?? '')) throw new Error('Give the commit of a release, such as 3152b14.');

const folder = join(REPOSITORY, '.work/releases', commit);
if (!existsSync(folder)) {
  mkdirSync(join(folder, '..'), { recursive: true });
  // It gets its name last, so a half-finished build does not count.
  const draft = mkdtempSync(`${folder}-`);
  const input = execFileSync('git', ['archive', commit], { cwd: REPOSITORY, maxBuffer: 2 ** 28 });
  execFileSync('tar', ['-x', '-C', draft], { input });
  mkdirSync(join(draft, 'node_modules'));
  symlinkSync('..', join(draft, 'node_modules/beanboot'));
  execFileSync(process.execPath, ['tools/build.mjs', '--no-types'], { cwd: draft, stdio: ['ignore', 2, 2] });
  // Another process may have been building it too.
  if (existsSync(folder)) rmSync(draft, { recursive: true });
  else renameSync(draft, folder);
}
console.log(folder);
