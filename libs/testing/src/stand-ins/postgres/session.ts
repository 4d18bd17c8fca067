import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

export const PGLITE = '@electric-sql/pglite';

/** Those that migrations commonly create, by PGlite's names for them. */
const EXTENSIONS = `btree_gin btree_gist citext cube earthdistance fuzzystrmatch hstore intarray ltree moddatetime
  pg_trgm pgcrypto tablefunc unaccent uuid_ossp`.split(/\s+/);

/** An older PGlite lacks some of the extensions. It reuses the memory of a reply, of which the message is a copy. */
const THREAD = `
  const { parentPort, workerData } = process.getBuiltinModule('worker_threads');
  const load = process.getBuiltinModule('module').createRequire(workerData.from);
  const extensions = {};
  for (const name of workerData.extensions) {
    try { Object.assign(extensions, load('${PGLITE}/contrib/' + name)); } catch {}
  }
  load('${PGLITE}').PGlite.create({ extensions }).then((database) => {
    parentPort.on('message', async (bytes) => parentPort.postMessage(new Uint8Array(await database.execProtocolRaw(bytes))));
    parentPort.postMessage('ready');
  });`;

/** PGlite's one session. */
export interface Session {
  /** Takes whole messages of the wire protocol, and gives the reply. One call must end before the next begins. */
  send(bytes: Uint8Array): Promise<Uint8Array>;
  /** Stops it even in the middle of a query. */
  close(): Promise<void>;
}

/** Runs the PGlite that the file `from` would load. It has a thread to itself, since a query never yields. */
export async function openSession(from: string): Promise<Session> {
  const thread = new Worker(THREAD, { eval: true, execArgv: [], workerData: { from, extensions: EXTENSIONS } });
  const ended = new AbortController();
  thread.on('error', (error) => ended.abort(error)).on('exit', () => ended.abort());
  await once(thread, 'message');
  thread.unref();

  return {
    async send(bytes) {
      thread.postMessage(new Uint8Array(bytes));
      const [reply] = await once(thread, 'message', { signal: ended.signal });
      return reply;
    },
    close: async () => void (await thread.terminate()),
  };
}
