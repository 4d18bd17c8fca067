import type { Kysely } from 'kysely';
import type { Order, OrderStore } from '../order.js';

export interface Tables {
  orders: { id: string; body: Order };
}

export class PostgresStore implements OrderStore {
  constructor(private readonly db: Kysely<Tables>) {}

  /** A real service would leave this to its migrations. */
  async createTable(): Promise<void> {
    await this.db.schema
      .createTable('orders')
      .ifNotExists()
      .addColumn('id', 'text', (column) => column.primaryKey())
      .addColumn('body', 'jsonb', (column) => column.notNull())
      .execute();
  }

  async add(order: Order): Promise<boolean> {
    const { numInsertedOrUpdatedRows } = await this.db
      .insertInto('orders')
      .values({ id: order.id, body: order })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirstOrThrow();
    return numInsertedOrUpdatedRows === 1n;
  }

  async find(id: string): Promise<Order | undefined> {
    return (await this.db.selectFrom('orders').select('body').where('id', '=', id).executeTakeFirst())?.body;
  }
}
