import { autoConfiguration, onProperty, token } from 'beanboot';
import { Dynamo } from 'beanboot/starters/aws';
import { database } from 'beanboot/starters/kysely';
import type { OrderStore } from '../order.js';
import { Settings } from '../settings.js';
import { MemoryStore } from './memory-store.js';
import { PostgresStore, type Tables } from './postgres-store.js';

export const Store = token<OrderStore>('store');

const dynamo = autoConfiguration('dynamo-store')
  .when(onProperty('orders.table'))
  .define((c) => {
    c.bean(Store)
      .onMissing()
      .factory([Dynamo, Settings], async (client, { table = '' }) => {
        // It imports the SDK, which the other stores should not pay for.
        const { DynamoStore } = await import('./dynamo-store.js');
        return new DynamoStore(client, table);
      });
  });

const postgres = autoConfiguration('postgres-store')
  .after(dynamo)
  .onBean(database())
  .define((c) => {
    c.bean(Store)
      .onMissing()
      .class(PostgresStore, [database<Tables>()])
      .init((store) => store.createTable());
  });

const memory = autoConfiguration('memory-store')
  .after(postgres)
  .define((c) => c.bean().onMissing(Store).class(MemoryStore));

/** Rival defaults: the first that applies wins, and a `Store` of the application's own beats them all. */
export const stores = [dynamo, postgres, memory];
