// Tells whether dist was built from the files as they are now.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { write } from './files.mjs';

/** Installing the dependencies anew removes it. */
const STAMP = 'node_modules/.cache/beanboot/built';

const INPUTS = [
  'libs',
  'apps/cli',
  'tools/package',
  'tools/build.mjs',
  'package.json',
  'package-lock.json',
  'tsconfig.base.json',
  'tsconfig.types.json',
];

const filesIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesIn(`${path}/${name}`))
    : [path];

function stampOf(options) {
  const hash = createHash('sha256').update(JSON.stringify(options));
  const sources = INPUTS.filter(existsSync)
    .flatMap(filesIn)
    .filter((path) => !/(?<!template.*)\.test\.ts$/.test(path));
  for (const path of sources) hash.update(`${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

export async function unlessBuilt(options, build) {
  const stamp = stampOf(options);
  if (existsSync('dist') && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp) return;
  rmSync(STAMP, { force: true });
  await build();
  write(STAMP, stamp);
}
