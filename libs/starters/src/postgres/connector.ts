import type pg from 'pg';
import type { Live } from 'beanboot';
import { addressOf, type AddressInputs } from './address.js';
import type { PostgresSettings } from './settings.js';

/** PostgreSQL's codes for a wrong password, and for a user who may not sign in. */
const REFUSED = ['28P01', '28000'];

/** PgBouncer has one code for all that it refuses. */
const BY_POOLER = /^08P01 .*(authentication failed|no such user)/is;

function isRefusal(error: unknown): boolean {
  const { code, message } = Object(error);
  return REFUSED.includes(code) || BY_POOLER.test(`${code} ${message}`);
}

/** Knows where the database is and how to sign in, also after that has changed. */
export class Connector {
  address: pg.ClientConfig = {};
  /** The settings that were last taken up, as text. */
  #madeFrom: string | undefined;
  /** Connections that are refused together share one. */
  #reloading: Promise<void> | undefined;

  constructor(
    private readonly own: Live<PostgresSettings>,
    private readonly fallback: Live<{ readonly url: string | undefined }>,
    private readonly inputs: AddressInputs,
  ) {}

  /** Takes up the settings as they are now. Only the first time can it fail. */
  async update(): Promise<void> {
    const { current } = this.own;
    const settings = { ...current, url: current.url?.trim() || this.fallback.current.url?.trim() || undefined };
    const text = JSON.stringify(settings);
    if (text === this.#madeFrom) return;
    try {
      this.address = await addressOf(settings, this.inputs);
    } catch (error) {
      if (!this.#madeFrom) throw error;
      console.warn(`beanboot: a reload failed, so the last good address stays. ${(error as Error).message}`);
    }
    this.#madeFrom = text;
  }

  /** Reads the sources that are older than their `maxAge`. */
  async freshen(): Promise<void> {
    await Promise.all([this.own.get(), this.fallback.get()]);
    await this.update();
  }

  /** If the server refuses to sign it in, it reads the settings again, and tries once more if they have changed. */
  async connect<T>(attempt: () => Promise<T>): Promise<T> {
    const tried = this.#madeFrom;
    try {
      return await attempt();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (this.#madeFrom === tried) await (this.#reloading ??= this.#reload());
      if (this.#madeFrom === tried) throw error;
      return attempt();
    }
  }

  async #reload(): Promise<void> {
    try {
      await Promise.all([this.own.reload(), this.fallback.reload()]);
      await this.update();
    } finally {
      this.#reloading = undefined;
    }
  }
}
