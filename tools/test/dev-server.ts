import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { REPOSITORY, writeFiles } from './project.js';

const PATIENCE = { timeout: 30_000, interval: 25 };

/** Runs `beanboot dev` on a free port until the test ends, and waits for its first start to succeed or fail. */
export async function startDev(
  cwd,
  { args = [], env = {}, command = [process.execPath, join(REPOSITORY, 'dist/cli.js'), 'dev'] } = {},
) {
  const child = spawn(command[0], [...command.slice(1), '--port', '0', ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined, ...env },
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  // The pipes close only when every process that it has started is gone too.
  const closed = once(child, 'close');
  let isClosed = false;
  void closed.then(() => (isClosed = true));

  /** As Ctrl-C does, it signals the whole group. */
  async function stop() {
    if (!isClosed) process.kill(-child.pid, 'SIGINT');
    return (await closed)[0];
  }
  onTestFinished(stop);

  const printed = (pattern, from = 0) => expect.poll(() => output.slice(from), PATIENCE).toMatch(pattern);
  const SETTLED = /^\+ (Started|Reloaded)|^- The service is down.*\n\n./m;
  await printed(SETTLED);
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(output)[0];

  return {
    url,
    child,
    closed,
    stop,
    printed,
    output: () => output,
    text: async (path = '/', init?) => (await fetch(url + path, init)).text(),
    invoke: (name, event) => fetch(`${url}/_beanboot/invoke/${name}`, { method: 'POST', body: JSON.stringify(event) }),
    /** Writes files, and waits for the start that follows. */
    async save(files) {
      const from = output.length;
      writeFiles(cwd, files);
      await printed(SETTLED, from);
    },
  };
}
