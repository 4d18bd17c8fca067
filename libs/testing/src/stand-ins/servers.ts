import { join } from 'node:path';
import { wrongState } from '#environment';
import { findPackage } from '#installed';
import { serveAwsEndpoint } from './aws-endpoint.js';
import { DYNALITE, startDynalite, type Dynalite, type DynaliteLibrary } from './dynamodb/dynalite.js';
import { Tables } from './dynamodb/tables.js';
import { howToInstall, installedLibrary } from './library.js';
import type { Listening } from './loopback.js';
import { servePostgres } from './postgres/server.js';
import { openSession, PGLITE } from './postgres/session.js';
import type { TableSpecs } from './settings.js';

/** What a context asks of the stand-ins. Under `dev` they are in another process. `root` is the application's folder. */
export interface Servers {
  /** Starts PGlite. If that is not installed, there is no address. */
  postgresUrl(root: string): Promise<string | undefined>;
  /** The endpoint for AWS clients. dynalite is started only when it is called, or has tables to make. */
  awsUrl(root: string, tables?: TableSpecs): Promise<string>;
  /** Starts dynalite, or says how to install it. */
  expectDynamoCalls(): Promise<void>;
}

/** Each stand-in is started when it is first needed, and keeps its data in memory until this is closed. */
export class StandInServers implements Servers {
  #postgres: Promise<Listening> | undefined;
  #endpoint: Promise<Listening> | undefined;
  #dynamo: Promise<{ readonly dynalite: Dynalite; readonly tables: Tables }> | undefined;
  #root = '';
  #closed: Promise<void> | undefined;

  /** `note` hears of what was started, and `warn` of what a user has to know. */
  constructor(private readonly log: { note(line: string): void; warn(line: string): void }) {}

  async postgresUrl(root: string): Promise<string | undefined> {
    this.#checkOpen();
    if (!this.#postgres) {
      if (!findPackage(PGLITE, root)) return;
      this.#postgres = openSession(join(root, 'package.json')).then(servePostgres);
      this.log.note(`PGlite stands in for PostgreSQL, at ${postgresUrlAt((await this.#postgres).port)}`);
    }
    return postgresUrlAt((await this.#postgres).port);
  }

  async awsUrl(root: string, tables: TableSpecs = {}): Promise<string> {
    this.#checkOpen();
    this.#root = root;
    this.#endpoint ??= serveAwsEndpoint(async (operation, input) => {
      const tables = await this.#tables();
      if (!tables) throw new Error(howToInstall('DynamoDB', DYNALITE));
      return tables.call(operation, input);
    }, this.log.warn);
    if (Object.keys(tables).length) await (await this.#tables())?.declare(tables);
    return `http://127.0.0.1:${(await this.#endpoint).port}`;
  }

  async expectDynamoCalls(): Promise<void> {
    if (!(await this.#tables())) this.log.warn(howToInstall('DynamoDB', DYNALITE));
  }

  close(): Promise<void> {
    const servers = [this.#postgres, this.#endpoint, this.#dynamo?.then(({ dynalite }) => dynalite)];
    // One that failed to start has said so to whoever asked for it.
    const closeAll = async (): Promise<void> =>
      void (await Promise.all(servers.map(async (server) => (await server?.catch(() => undefined))?.close())));
    return (this.#closed ??= closeAll());
  }

  async #tables(): Promise<Tables | undefined> {
    this.#checkOpen();
    if (!this.#dynamo) {
      const library = installedLibrary<DynaliteLibrary>(DYNALITE, this.#root);
      if (!library) return;
      this.#dynamo = startDynalite(library).then((dynalite) => ({
        dynalite,
        tables: new Tables(dynalite, this.log.note),
      }));
      this.log.note(`dynalite stands in for DynamoDB, at ${await this.awsUrl(this.#root)}`);
    }
    return (await this.#dynamo).tables;
  }

  #checkOpen(): void {
    if (this.#closed) throw wrongState('These stand-ins are closed. Create others.');
  }
}

const postgresUrlAt = (port: number): string => `postgres://postgres@127.0.0.1:${port}/postgres`;
