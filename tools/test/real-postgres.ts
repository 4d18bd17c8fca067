import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { vi } from 'vitest';

/** Where Debian's packages put each version. */
const VERSIONS = '/usr/lib/postgresql';
const PASSWORD = 'hunter2-pw';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** PostgreSQL refuses to run as root. */
function account() {
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
}

/** A server of its own on 127.0.0.1, which takes nothing but TLS and passwords. `query` runs as its superuser. */
export async function realPostgres() {
  const bin = join(VERSIONS, readdirSync(VERSIONS).sort((a, b) => b - a)[0], 'bin');
  const cwd = mkdtempSync(join(tmpdir(), 'beanboot-test-'));
  const options = { cwd, ...account() };
  chmodSync(cwd, 0o755);
  if (options.uid) chownSync(cwd, options.uid, options.gid);
  const run = (command, args) => execFileSync(command, args.split(' '), { ...options, stdio: 'pipe' });

  writeFileSync(join(cwd, 'password'), PASSWORD);
  run(join(bin, 'initdb'), '-D data -U postgres --pwfile password -A scram-sha-256 -E UTF8 --locale C --no-sync');
  run(
    'openssl',
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost -keyout data/server.key -out data/server.crt',
  );
  chmodSync(join(cwd, 'data/server.key'), 0o600);
  writeFileSync(join(cwd, 'data/pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');

  const port = await freePort();
  const flags = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-c', 'ssl=on', '-c', 'fsync=off'];
  const server = spawn(join(bin, 'postgres'), flags, { ...options, stdio: 'ignore' });
  const ended = once(server, 'exit');
  const certificate = join(cwd, 'data/server.crt');
  const urlAt = (at) =>
    `postgres://postgres:${PASSWORD}@127.0.0.1:${at}/postgres?sslmode=verify-full&sslrootcert=${certificate}`;

  const admin = new pg.Pool({ connectionString: urlAt(port), max: 1 });
  // `end` resolves before its connection has closed, which may then hear of the shutdown.
  admin.on('error', () => {});
  const query = async (text, values) => (await admin.query(text, values)).rows;
  async function stop() {
    await admin.end();
    server.kill('SIGINT');
    await ended;
    rmSync(cwd, { recursive: true });
  }
  await vi
    .waitFor(() => query('select 1'), { timeout: 30_000, interval: 100 })
    .catch(async (error) => {
      await stop();
      throw error;
    });
  return { port, certificate, urlAt, query, stop };
}
