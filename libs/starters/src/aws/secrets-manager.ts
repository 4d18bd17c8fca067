import type { Environment, Source } from 'beanboot';
import { markSecret, parseJsonObject } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { arnIn } from './arns.js';
import { sourceConfig } from './source-config.js';
import { idOf } from './source-id.js';
import { withKeys } from './source-keys.js';

export interface SecretsManagerOptions {
  /** Put in front of each key of a secret that is a JSON object. */
  readonly prefix?: string;
  /** Takes the whole secret as the text of this one key, JSON or not. */
  readonly key?: string;
  /** Lets the secret be absent, and its id unset or blank. */
  readonly optional?: boolean;
  /** With `key`, gives the secret's bytes in this encoding. Without it, a binary secret must be UTF-8 text. */
  readonly encoding?: 'base64' | 'hex';
  /** After this long, a `live()` view reads it again. Milliseconds, or a duration such as `'5m'`. */
  readonly maxAge?: number | string;
}

/**
 * A source of one secret, by name or ARN, which may have placeholders. Its values are secrets. It needs
 * `@aws-sdk/client-secrets-manager`.
 */
export function secretsManager(id: string, options: SecretsManagerOptions = {}): Source {
  const { prefix, key, optional, encoding, maxAge } = options;
  const name = `Secrets Manager ${id}`;
  return {
    name,
    secret: true,
    maxAge,
    keysUnder: [prefix, key].filter(Boolean).join('.'),
    permissions({ environment }) {
      const given = idOf(id, environment, optional);
      return given ? [{ actions: ['secretsmanager:GetSecretValue'], resources: arnsOf(given, environment) }] : [];
    },
    async load({ environment }) {
      const SecretId = idOf(id, environment, optional);
      if (!SecretId) return {};
      const { SecretsManagerClient, GetSecretValueCommand } = await import('@aws-sdk/client-secrets-manager').catch(
        notInstalled,
      );
      const client = new SecretsManagerClient(await sourceConfig('secrets-manager', environment, regionIn(SecretId)));
      try {
        const secret = await client.send(new GetSecretValueCommand({ SecretId }));
        const text = textOf(secret, encoding);
        // Whoever takes JSON as one value goes on to parse it.
        if (key && text.trimStart().startsWith('{')) markSecret(environment, text);
        const values = key
          ? { [key]: text }
          : parseJsonObject(text.replace(/^\uFEFF/, ''), `${name}, read without the key option,`);
        return withKeys(values, prefix, environment);
      } catch (error) {
        if (optional && (error as Error).name === 'ResourceNotFoundException') return {};
        throw error;
      } finally {
        client.destroy();
      }
    },
  };
}

/** A secret's ARN ends in six random characters, which a name lacks, and so may an ARN that is written by hand. */
function arnsOf(id: string, environment: Environment): string[] {
  if (!id.startsWith('arn:')) return [arnIn(environment, 'secretsmanager', 'secrets-manager', `secret:${id}-??????`)];
  return [id, `${id}-??????`];
}

/** No other region knows that secret. */
function regionIn(id: string): string | undefined {
  return /^arn:[\w-]+:secretsmanager:([a-z\d-]+):/.exec(id)?.[1];
}

function textOf(
  {
    SecretString,
    SecretBinary = new Uint8Array(),
  }: { readonly SecretString?: string; readonly SecretBinary?: Uint8Array },
  encoding: SecretsManagerOptions['encoding'],
): string {
  const bytes = SecretString === undefined ? Buffer.from(SecretBinary) : Buffer.from(SecretString);
  if (encoding) return bytes.toString(encoding);
  if (process.getBuiltinModule('buffer').isUtf8(bytes)) return SecretString ?? bytes.toString();
  throw new Error("It is binary, and no UTF-8 text. Take its bytes with { key: 'name', encoding: 'base64' }.");
}
