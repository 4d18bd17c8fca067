// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- An import cannot declare a module.
/// <reference path="./rds-signer.d.ts" />
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { notInstalled } from '../not-installed.js';
import { certificatesIn } from './certificates.js';
import type { PostgresSettings } from './settings.js';

/** What it takes, beside the settings, to say where and how to connect. */
export interface AddressInputs {
  readonly Client: typeof pg.Client;
  /** Where a relative path starts. */
  readonly root: string;
  readonly region: string | undefined;
  /** Whether a setting comes from an environment variable. */
  readonly isVariable: (key: string) => boolean;
  readonly warn: (text: string) => void;
}

/** pg's option for each setting. Of two for one option, the later wins. */
const PARTS = [
  ['host', 'host'],
  ['port', 'port'],
  ['dbname', 'database'],
  ['database', 'database'],
  ['user', 'user'],
  ['username', 'user'],
  ['password', 'password'],
] as const;

const NAMES_A_USER = /\/\/[^/?:@][^/?]*@|[?&]user=/;

type Part = (typeof PARTS)[number];

/** The options for a new connection. */
export async function addressOf(settings: PostgresSettings, inputs: AddressInputs): Promise<pg.ClientConfig> {
  const { url: connectionString } = settings;
  const inUrl = parse(connectionString, inputs.Client);
  const ssl = tlsOf(settings, inUrl.ssl, inputs.root);
  const parts = partsThatCount(settings, inUrl, inputs).map(([name, option]) => [option, settings[name]]);
  if (!parts.length && ssl === undefined) return { connectionString };

  // pg would let a connection string beat the parts, so it is given that as parts too.
  const address: pg.ClientConfig = { ...inUrl, ...Object.fromEntries(parts), ssl: ssl ?? inUrl.ssl };
  return settings.iam ? { ...address, password: await tokensFor(address, inputs.region) } : address;
}

/** Variables such as `POSTGRES_PASSWORD` are often meant for a container, so they give a URL only credentials it lacks. */
function partsThatCount(
  settings: PostgresSettings,
  inUrl: pg.ClientConfig,
  { isVariable, warn }: AddressInputs,
): Part[] {
  const given = PARTS.filter(([name]) => settings[name]);
  if (!settings.url) return given;

  const lacks: Record<string, boolean> = { user: !NAMES_A_USER.test(settings.url), password: !inUrl.password };
  const overruled = given.filter(([name, option]) => isVariable(`postgres.${name}`) && !lacks[option]);
  const differing = overruled.filter(([name, option]) => settings[name] !== inUrl[option]);
  if (differing.length) {
    const names = differing.map(([name]) => `POSTGRES_${name.toUpperCase()}`).join(', ');
    warn(`the database URL beats ${names}. If that is not meant, change or remove the URL.`);
  }
  return given.filter((part) => !overruled.includes(part));
}

/** The URL as this version of pg reads it, with pg's own variables and defaults for the rest. */
function parse(connectionString: string | undefined, Client: typeof pg.Client): pg.ClientConfig {
  let parsed: pg.ClientConfig;
  try {
    parsed = Reflect.get(new Client({ connectionString }), 'connectionParameters');
  } catch (cause) {
    throw new Error(
      'The database URL cannot be read. If its password has punctuation, move that to postgres.password',
      { cause },
    );
  }
  // Without a name of its own, the database is called after the user, who may yet be another.
  const isNamed = parsed.database !== parsed.user || /\/\/[^/]*\/[^?]/.test(connectionString ?? '');
  return { ...parsed, password: parsed.password, database: isNamed ? parsed.database : undefined };
}

function tlsOf(
  { ssl, sslCa, iam }: PostgresSettings,
  inUrl: pg.ClientConfig['ssl'],
  root: string,
): pg.ClientConfig['ssl'] {
  if (ssl === 'off') return false;
  if (!ssl && !sslCa) return iam ? inUrl || true : undefined;
  // pg hides a client's key from enumeration.
  const own: ConnectionOptions = typeof inUrl === 'object' ? { ...inUrl, key: inUrl.key } : {};
  return { ...own, ...(sslCa && { ca: certificatesIn(sslCa, root) }), rejectUnauthorized: ssl !== 'no-verify' };
}

/** A token lasts 15 minutes, so each connection gets its own. Signing calls no service. */
async function tokensFor(address: pg.ClientConfig, region: string | undefined): Promise<() => Promise<string>> {
  const { Signer } = await import('@aws-sdk/rds-signer').catch(notInstalled);
  const { host: hostname = '', port = 5432, user: username = '' } = address;
  const signer = new Signer({ hostname, port, username, ...(region && { region }) });
  return () => signer.getAuthToken();
}
