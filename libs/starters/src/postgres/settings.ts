import { prop, properties, type Prop, type Token } from 'beanboot';
import { ignoredIfInvalid } from 'beanboot/starter-kit';

export interface PostgresSettings {
  readonly url: string | undefined;
  readonly host: string | undefined;
  readonly port: number | undefined;
  readonly database: string | undefined;
  readonly dbname: string | undefined;
  readonly username: string | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  readonly ssl: 'on' | 'off' | 'no-verify' | undefined;
  readonly sslCa: string | undefined;
  readonly iam: boolean;
  readonly maxConnections: number;
  readonly connectTimeout: number;
  readonly waitTimeout: number | undefined;
  readonly idleTimeout: number;
  readonly checkAfter: number;
}

/** Kubernetes and Docker set `POSTGRES_PORT=tcp://...` for a service of that name. Nobody meant that for this setting. */
const PORT = {
  '~standard': {
    vendor: 'port',
    types: undefined as { output: number | undefined } | undefined,
    validate(given: unknown): { value: number | undefined } | { issues: { message: string }[] } {
      const text = String(given ?? '').trim();
      if (!text || text.startsWith('tcp://')) return { value: undefined };
      const isPort = /^\d+(\.0)?$/.test(text) && +text >= 1 && +text <= 65_535;
      return isPort ? { value: +text } : { issues: [{ message: 'Expected a port, from 1 to 65535.' }] };
    },
  },
};

/** The first release read nothing of an address but the URL, so beside one, these keys may be a program's own. */
function added<T>(setting: Prop<T>): Prop<T> {
  return ignoredIfInvalid(setting, (environment) =>
    ['postgres.url', 'database.url'].some((key) => environment.origin(key)),
  );
}

export const Settings: Token<PostgresSettings> = properties('postgres', {
  url: prop.string().secret().optional().describe('The connection string; DATABASE_URL also works'),
  host: added(
    prop.string().optional().describe("The server. This and the other parts beat the URL's, unless they are variables"),
  ),
  port: added(prop.schema(PORT).optional().describe("The server's port")),
  database: added(prop.string().optional().describe('The name of the database')),
  dbname: added(prop.string().optional().describe("An RDS secret's name for the database")),
  username: added(prop.string().optional().describe('Who signs in')),
  user: added(prop.string().optional().describe("pg's name for username")),
  password: added(prop.string().secret().optional().describe('As it is, with nothing escaped')),
  ssl: added(
    prop
      .oneOf('on', 'off', 'no-verify')
      .optional()
      .describe(
        "TLS; on checks the server's certificate. Unset, it is on with ssl-ca or iam, and else as the URL says",
      ),
  ),
  sslCa: added(prop.string().optional().describe('The certificates to trust, as PEM text or the path of a file')),
  iam: added(prop.boolean().default(false).describe('Signs in with RDS IAM tokens. It needs @aws-sdk/rds-signer')),
  maxConnections: prop
    .integer()
    .default(2)
    .describe('For each execution environment, so it multiplies with concurrency'),
  connectTimeout: prop.duration().default('5s').describe('For making a connection, not for waiting for a free one'),
  waitTimeout: added(prop.duration().optional().describe('For a free connection. Unset, until the deadline')),
  idleTimeout: prop.duration().default('2m').describe('A connection that was idle for longer is closed'),
  checkAfter: prop.duration().default('1s').describe('A connection that was idle for longer is tested before use'),
});

export const Fallback: Token<{ readonly url: string | undefined }> = properties('database', {
  url: prop.string().secret().optional().describe('Counts where postgres.url is unset'),
});
