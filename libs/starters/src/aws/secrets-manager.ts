import type { Environment, Source } from 'beanboot';
import { objectLayer, parseJsonObject, secretsOf } from '#environment';
import { notInstalled } from '../not-installed.js';
import { sourceConfig } from './source-config.js';
import { withKeys } from './source-keys.js';

export interface SecretsManagerOptions {
  /** Put in front of each key of a secret that is a JSON object. */
  readonly prefix?: string;
  /** Takes the whole secret as the text of this one key, JSON or not. */
  readonly key?: string;
  /** Lets the secret be absent. */
  readonly optional?: boolean;
}

/**
 * A source of one secret, by name or ARN, which may have placeholders. Its values are secrets. It needs
 * `@aws-sdk/client-secrets-manager`.
 */
export function secretsManager(id: string, { prefix, key, optional }: SecretsManagerOptions = {}): Source {
  const name = `Secrets Manager ${id}`;
  return {
    name,
    secret: true,
    keysUnder: [prefix, key].filter(Boolean).join('.'),
    async load({ environment }) {
      const { SecretsManagerClient, GetSecretValueCommand } = await import('@aws-sdk/client-secrets-manager').catch(
        notInstalled,
      );
      const client = new SecretsManagerClient(await sourceConfig('secrets-manager', environment));
      try {
        const secret = await client.send(new GetSecretValueCommand({ SecretId: environment.expand(id) }));
        const text = secret.SecretString ?? new TextDecoder().decode(secret.SecretBinary);
        if (key) learnMembersOf(text, environment);
        const values = key ? { [key]: text } : parseJsonObject(text, `${name}, read without the key option,`);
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

/** Whoever takes a JSON secret whole goes on to parse it, and its members must not be logged either. */
function learnMembersOf(text: string, environment: Environment): void {
  try {
    for (const setting of objectLayer(parseJsonObject(text, ''), '', true).settings)
      secretsOf(environment).learn(setting);
  } catch {
    // It is no JSON.
  }
}
