import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const REPOSITORY = resolve(import.meta.dirname, '../..');

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content.link === 'string') symlinkSync(resolve(root, content.link), path);
    else
      writeFileSync(path, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  }
}

/** A folder with these files, which lasts as long as the test. An object is written as JSON, and `{ link }` as a link. */
export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'beanboot-test-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

/** A folder that depends on beanboot and on `dependencies`. */
export function project(files = {}, dependencies = []) {
  return folder({
    'package.json': {
      type: 'module',
      dependencies: Object.fromEntries(['beanboot', ...dependencies].map((it) => [it, '*'])),
    },
    'node_modules/beanboot': { link: REPOSITORY },
    ...files,
  });
}

/** A project that also has these of the workspace's libraries installed. */
export function projectWith(libraries, files = {}) {
  const links = libraries.map((name) => [`node_modules/${name}`, { link: join(REPOSITORY, 'node_modules', name) }]);
  return project({ ...Object.fromEntries(links), ...files }, libraries);
}

/** Runs a program to its end, whatever its exit code. */
export function execute(command, args, { cwd, env, input } = {}) {
  return new Promise((done) => {
    const child = execFile(
      command,
      args,
      { cwd, env: { ...process.env, ...env }, timeout: 280_000, maxBuffer: 2 ** 26 },
      (error, stdout, stderr) => done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

/** These processes reach only 127.0.0.1, and reading the machine's extra certificates would slow the start of each. */
export const node = (args, options) =>
  execute(process.execPath, args, { ...options, env: { NODE_EXTRA_CA_CERTS: undefined, ...options?.env } });

export const beanboot = (args, options) => node([join(REPOSITORY, 'dist/cli.js'), ...args], options);
