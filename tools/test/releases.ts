import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { node, REPOSITORY } from './project.js';

/** The commits that were released, oldest first. */
export const RELEASES = ['cb5fcd9', '3152b14'];

const git = (...args) => execFileSync('git', args, { cwd: REPOSITORY, encoding: 'utf8' });

/** Each page of each release's manual. */
export function releasedPages() {
  return RELEASES.flatMap((commit) =>
    git('ls-tree', '-r', '--name-only', commit, 'README.md', 'docs')
      .match(/.*\.md$/gm)
      .map((page) => ({ commit, page, text: git('show', `${commit}:${page}`) })),
  );
}

/** The folder of that release, built. */
export async function released(commit) {
  const { code, stdout, stderr } = await node([join(REPOSITORY, 'tools/release.mjs'), commit]);
  if (code !== 0) throw new Error(`${commit} could not be built. A shallow clone lacks it.\n${stderr}`);
  return stdout.trim();
}
