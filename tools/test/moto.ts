import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

export function pythonTool(name) {
  const script = new URL('../python-tools.mjs', import.meta.url).pathname;
  return join(execFileSync(process.execPath, [script], { encoding: 'utf8' }).trim(), name);
}

/** moto, an independent imitation of AWS, on a free port of 127.0.0.1. */
export async function motoServer() {
  const child = spawn(pythonTool('moto_server'), ['--host', '127.0.0.1', '--port', '0'], {
    env: { AWS_EC2_METADATA_DISABLED: 'true', MOTO_EC2_LOAD_DEFAULT_AMIS: 'false' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const url = await new Promise((resolve, reject) => {
    const lines = [];
    createInterface(child.stderr).on('line', (line) => {
      if (lines.length < 20) lines.push(line);
      const [, found] = /Running on (http:\/\/127\.0\.0\.1:\d+)/.exec(line) ?? [];
      if (found) resolve(found);
    });
    child.on('error', reject).on('exit', () => reject(new Error(`moto has ended:\n${lines.join('\n')}`)));
  });
  return { url, stop: () => (child.kill(), once(child, 'exit')) };
}
