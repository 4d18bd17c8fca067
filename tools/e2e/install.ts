import { execute, folder } from '../test/project.js';
import { join } from 'node:path';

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

/** A project with these files, and these packages from the registry or from tarballs. */
export async function installed(packages, files) {
  const cwd = folder({ 'package.json': { type: 'module' }, ...files });
  await succeed('npm', ['install', '--no-audit', '--no-fund', ...packages], cwd);
  return cwd;
}
