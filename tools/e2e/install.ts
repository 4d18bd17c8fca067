import { execute, folder } from '../test/project.js';
import { join } from 'node:path';
import { withInstallCache } from './install-cache.js';

/** Runs a program, and gives what it printed. */
export async function succeed(command, args, cwd, options) {
  const { code, stdout, stderr } = await execute(command, args, { cwd, ...options });
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}.\n${stdout}${stderr}`);
  return stdout;
}

export async function pack(cwd, into) {
  const printed = await succeed('npm', ['pack', '--silent', '--pack-destination', into], cwd);
  return join(into, printed.trim().split('\n').at(-1));
}

/**
 * A project with these files, and these packages from the registry or from tarballs. With `isFresh`, the registry is
 * asked for the newest of each, and nothing is taken from an earlier run.
 */
export async function installed(packages, files, { isFresh = false } = {}) {
  const cwd = folder({ 'package.json': { type: 'module' }, ...files });
  const flags = ['--no-audit', '--no-fund', ...(isFresh ? ['--no-prefer-offline'] : [])];
  const install = () => succeed('npm', ['install', ...flags, ...packages], cwd);
  // Each run has beanboot somewhere else.
  const others = packages.filter((it) => !/beanboot-[\d.]+\.tgz$|^git\+file:/.test(it));
  // npm would keep another tarball's path and checksum.
  const canBeKept = !isFresh && !others.some((it) => it.endsWith('.tgz'));
  await (canBeKept ? withInstallCache(cwd, [...others, others.length < packages.length], install) : install());
  return cwd;
}
