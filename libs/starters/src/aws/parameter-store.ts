import type { Source } from 'beanboot';
import { markNotSecret } from 'beanboot/starter-kit';
import { notInstalled } from '../not-installed.js';
import { arnIn } from './arns.js';
import { sourceConfig } from './source-config.js';
import { idOf } from './source-id.js';
import { withKeys } from './source-keys.js';

export interface ParameterStoreOptions {
  /** Put in front of each key. */
  readonly prefix?: string;
  /** Lets the path be unset or blank, or have no parameters. */
  readonly optional?: boolean;
  /** After this long, a `live()` view reads it again. Milliseconds, or a duration such as `'5m'`. */
  readonly maxAge?: number | string;
}

/**
 * A source of the SSM parameters beneath a path, decrypted: under `/shop/prod`, `/shop/prod/orders/table` is
 * `orders.table`. The path may have placeholders. A `SecureString` is a secret. It needs `@aws-sdk/client-ssm`.
 */
export function parameterStore(path: string, { prefix, optional, maxAge }: ParameterStoreOptions = {}): Source {
  return {
    name: `Parameter Store ${path}`,
    secret: true,
    maxAge,
    keysUnder: prefix,
    permissions({ environment }) {
      const given = idOf(path, environment, optional);
      if (!given) return [];
      if (/^[\w.-]+\//.test(given) && !path.startsWith('${')) throw new Error('Its path has to begin with a slash.');
      const arn = arnIn(environment, 'ssm', 'ssm', `parameter${given.replace(/\/$/, '')}`);
      return [{ actions: ['ssm:GetParametersByPath'], resources: [arn, `${arn}/*`] }];
    },
    async load({ environment }) {
      const Path = idOf(path, environment, optional)?.replace(/\/?$/, '/');
      if (!Path) return {};
      const { SSMClient, paginateGetParametersByPath } = await import('@aws-sdk/client-ssm').catch(notInstalled);
      const client = new SSMClient(await sourceConfig('ssm', environment));
      const entries: [string, string][] = [];
      try {
        for await (const page of paginateGetParametersByPath(
          { client },
          { Path, Recursive: true, WithDecryption: true },
        )) {
          for (const { Name = '', Value = '', Type } of page.Parameters ?? []) {
            if (Type === 'String' || Type === 'StringList') markNotSecret(environment, Value);
            entries.push([(Name.startsWith(Path) ? Name.slice(Path.length) : Name).replaceAll('/', '.'), Value]);
          }
        }
      } finally {
        client.destroy();
      }
      if (!entries.length && !optional)
        throw new Error(`${Path} has no parameters. Check the path and region, or pass { optional: true }.`);
      return withKeys(Object.fromEntries(entries), prefix, environment);
    },
  };
}
