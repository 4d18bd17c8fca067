import type { Dependency } from 'beanboot';
import { derivedType, withNeed, type Need } from 'beanboot/starter-kit';
import { arnIn } from '../aws/arns.js';
import { isOn } from './settings.js';

const SETTING = 'powertools.idempotency.table';

const actions = ['GetItem', 'PutItem', 'UpdateItem', 'DeleteItem'].map((action) => `dynamodb:${action}`);

/** Asks a deployment for the table that the settings name, or else for a new one. */
export const IdempotencyTable: Dependency = withNeed(
  derivedType('idempotency table', [], () => {}),
  (environment): Need | undefined => {
    if (isOn(environment.get('powertools.idempotency.disabled'))) return;
    const named = environment.get(SETTING)?.trim();
    if (named) {
      const arn = named.startsWith('arn:') ? named : arnIn(environment, 'dynamodb', 'dynamodb', `table/${named}`);
      return { permissions: [{ actions, resources: [arn] }] };
    }
    const key = [{ name: environment.get('powertools.idempotency.key-attribute') ?? 'id', type: 'S' } as const];
    return {
      resource: {
        name: 'idempotency',
        shape: { kind: 'table', key, indexes: {}, ttl: 'expiration' },
        setting: SETTING,
      },
      permissions: [{ actions, resources: ['${arn}'] }],
    };
  },
);
