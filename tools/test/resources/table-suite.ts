import { table, transactWrite } from 'beanboot/resources';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { range } from './open.js';

const Order = z.object({
  id: z.string(),
  customer: z.string().trim(),
  placedAt: z.number(),
  status: z.enum(['placed', 'paid']).default('placed'),
  version: z.number().min(1).default(1),
  hold: z.string().optional(),
  expiresAt: z.number().optional(),
});
const indexes = { byCustomer: ['customer', 'placedAt:N'] };
const Orders = table('orders', { schema: Order, key: ['id'], indexes, ttl: 'expiresAt' });
const order = (id, more) => ({ id: `o${id}`, customer: 'ann', placedAt: id, status: 'placed', version: 1, ...more });
const failed = { code: 'CONDITION_FAILED' };

/** `server` gives what makes resources, and `beans` opens them. */
export function tableSuite(server, beans) {
  const ordersTable = async () =>
    (await beans([Orders], { 'orders.table': await server().table('orders', ['id'], indexes) }))[0];
  const looseTable = async (key) =>
    (await beans([table('loose', { key })], { 'loose.table': await server().table('loose', key) }))[0];

  describe('a table', () => {
    it("stores the schema's output, and gives undefined for an absent key", async () => {
      const orders = await ordersTable();
      expect(await orders.put({ id: 'o1', customer: ' ann ', placedAt: 1, stray: true })).toEqual(order(1));
      expect(await orders.get({ id: 'o1' }, { consistent: true })).toEqual(order(1));
      await orders.delete({ id: 'o1' });
      expect(await orders.get({ id: 'o1' })).toBeUndefined();
    });

    it('reads an item that the schema would refuse', async () => {
      const orders = await ordersTable();
      await server().dynamo.putItem({ TableName: orders.name, Item: { id: { S: 'old' }, status: { N: '7' } } });
      expect(await orders.scan().all()).toEqual([{ id: 'old', status: 7 }]);
    });

    it('keeps every kind of value', async () => {
      const things = await looseTable(['id:B', 'n:N']);
      const key = { id: new Uint8Array([0, 255]), n: 10n ** 30n + 1n };
      const item = {
        ...key,
        empty: '',
        none: null,
        yes: true,
        tiny: 1e-7,
        list: [1, 'a', [{}]],
        sets: { s: new Set(['a']), n: new Set([1.5]), b: new Set([new Uint8Array([1])]) },
      };
      await things.put({ ...item, left: undefined });
      expect(await things.get(key)).toEqual(item);
      expect(await things.getAll([key])).toEqual([item]);
    });

    it('keeps the digits of a fraction that no number can hold', async () => {
      const things = await looseTable(['id']);
      const N = '0.12345678901234567890123456789';
      await server().dynamo.putItem({ TableName: things.name, Item: { id: { S: 'a' }, share: { N } } });
      const item = await things.get({ id: 'a' });
      expect([String(item.share), item.share * 2]).toEqual([N, 2 * Number(N)]);
      await things.put({ ...item, id: 'b' });
      expect((await server().dynamo.getItem({ TableName: things.name, Key: { id: { S: 'b' } } })).Item.share).toEqual({
        N,
      });
    });

    it('writes only if a condition holds', async () => {
      const orders = await ordersTable();
      await orders.put(order(1), { ifAbsent: true });
      await expect(orders.put(order(1, { hold: 'x' }), { ifAbsent: true })).rejects.toMatchObject(failed);
      await expect(orders.put(order(1, { hold: 'x' }), { if: { version: 2 } })).rejects.toMatchObject(failed);
      await expect(orders.delete({ id: 'o1' }, { if: { hold: { exists: true } } })).rejects.toMatchObject(failed);
      expect(await orders.get({ id: 'o1' })).toEqual(order(1));
      await orders.delete(
        { id: 'o1' },
        {
          if: {
            version: { gte: 1, lt: 2 },
            status: { in: ['paid', 'placed'] },
            customer: { beginsWith: 'a', contains: 'nn', ne: 'x' },
          },
        },
      );
      expect(await orders.get({ id: 'o1' })).toBeUndefined();
    });

    it('updates an item, and creates one only when told to', async () => {
      const orders = await ordersTable();
      await orders.put(order(1, { hold: 'fraud' }));
      const change = { set: { status: 'paid' }, add: { version: 1 }, remove: ['hold'] };
      expect(await orders.update({ id: 'o1' }, change, { if: { status: 'placed' } })).toEqual(
        order(1, { status: 'paid', version: 2 }),
      );
      await expect(orders.update({ id: 'o1' }, change, { if: { status: 'placed' } })).rejects.toMatchObject(failed);
      await expect(orders.update({ id: 'o2' }, change)).rejects.toMatchObject(failed);
      expect(await orders.get({ id: 'o2' })).toBeUndefined();
      expect(await orders.update({ id: 'o2' }, change, { create: true })).toEqual({
        id: 'o2',
        status: 'paid',
        version: 1,
      });
    });

    it('takes any name for an attribute, and never for a path or an expression', async () => {
      const things = await looseTable(['name']);
      const odd = 'x = :v0, #n0 REMOVE a';
      await things.put({ name: 'a', a: { b: 1 }, 'a.b': 2 });
      const item = await things.update(
        { name: 'a' },
        { set: { [odd]: ':v0 OR 1', size: 1 }, add: { 'a.b': 1 } },
        { if: { 'a.b': 2 } },
      );
      expect(item).toEqual({ name: 'a', a: { b: 1 }, 'a.b': 3, size: 1, [odd]: ':v0 OR 1' });
    });

    it('treats an item that has expired as absent', async () => {
      const orders = await ordersTable();
      const now = Math.floor(Date.now() / 1000);
      const kept = [order(2, { expiresAt: now + 600 }), order(3, { expiresAt: 0 })];
      await orders.putAll([order(1, { expiresAt: now - 5 }), ...kept]);
      expect(await orders.get({ id: 'o1' })).toBeUndefined();
      expect(await orders.getAll([1, 2, 3].map((id) => order(id)))).toEqual(kept);
      expect(await orders.query({ customer: 'ann' }, { index: 'byCustomer' }).all()).toEqual(kept);
      await expect(orders.update({ id: 'o1' }, { add: { version: 1 } })).rejects.toMatchObject(failed);
      await orders.update({ id: 'o2' }, { add: { version: 1 } });
      await expect(orders.put(order(2), { ifAbsent: true })).rejects.toMatchObject(failed);
      await orders.put(order(1), { ifAbsent: true });
      expect(await orders.get({ id: 'o1' })).toEqual(order(1));
    });

    it('creates an item afresh in the place of one that has expired', async () => {
      const orders = await ordersTable();
      await orders.put(order(1, { version: 5, expiresAt: Math.floor(Date.now() / 1000) - 5 }));
      const count = () => orders.update({ id: 'o1' }, { add: { version: 1 } }, { create: true });
      expect([await count(), await count()]).toEqual([1, 2].map((version) => ({ id: 'o1', version })));
      await orders.deleteAll(orders.scan());
      expect(await orders.get({ id: 'o1' })).toBeUndefined();
    });

    it('queries a range of an index, in either order', async () => {
      const orders = await ordersTable();
      await orders.putAll([...range(12).map((id) => order(id)), order(5, { id: 'other', customer: 'bob' })]);
      const times = async (placedAt, more) =>
        (await orders.query({ customer: 'ann', placedAt }, { index: 'byCustomer', ...more }).all()).map(
          (it) => it.placedAt,
        );
      expect(await times({ between: [4, 6] }, { reverse: true })).toEqual([6, 5, 4]);
      expect(await times({ gte: 9, lte: 10 })).toEqual([9, 10]);
      expect(await times({ gt: 8, lt: 11 })).toEqual([9, 10]);
      expect(await times({ lt: 2 })).toEqual([0, 1]);
      expect(await times(7)).toEqual([7]);
    });

    it('gives each item once across full pages, also through a filter', async () => {
      const orders = await ordersTable();
      await orders.putAll(range(40).map((id) => order(id, { status: id % 6 ? 'placed' : 'paid' })));
      const paid = orders.query({ customer: 'ann' }, { index: 'byCustomer', filter: { status: 'paid' } });
      const pages = [];
      let cursor;
      do {
        const page = await paid.page({ limit: 3, cursor });
        pages.push(page.items.map((it) => it.placedAt));
        ({ cursor } = page);
      } while (cursor);
      expect(pages).toEqual([[0, 6, 12], [18, 24, 30], [36]]);

      const first = await orders.scan().page({ limit: 25 });
      const second = await orders.scan().page({ limit: 15, cursor: first.cursor });
      expect([new Set([...first.items, ...second.items].map(({ id }) => id)).size, second.cursor]).toEqual([
        40,
        undefined,
      ]);
    });

    it("follows DynamoDB's own pages of a megabyte", async () => {
      const things = await looseTable(['id', 'n:N']);
      await things.putAll(range(9).map((n) => ({ id: 'a', n, text: 'x'.repeat(300_000) })));
      expect((await things.query({ id: 'a' }).all()).map(({ n }) => n)).toEqual(range(9));
    });

    it('writes, reads and deletes lists of any length, with a key twice', async () => {
      const orders = await ordersTable();
      await orders.putAll([...range(130).map((id) => order(id)), order(3, { version: 2 })]);
      const wanted = [500, 3, ...range(130).reverse()].map((id) => ({ id: `o${id}` }));
      const expected = [
        order(3, { version: 2 }),
        ...range(130)
          .reverse()
          .filter((id) => id !== 3)
          .map((id) => order(id)),
      ];
      expect(await orders.getAll(wanted)).toEqual(expected);
      await orders.deleteAll(wanted.slice(0, -1));
      expect(await orders.scan().all()).toEqual([order(0)]);
    });

    it('writes to two tables in one transaction, or to neither', async () => {
      const [orders, stock] = [await ordersTable(), await looseTable(['sku'])];
      await stock.putAll([{ sku: 'tea', units: 1 }, { sku: 'open' }, { sku: 'old' }]);
      const sell = (id) =>
        transactWrite(
          orders.staged.put(order(id), { ifAbsent: true }),
          stock.staged.update({ sku: 'tea' }, { add: { units: -1 } }, { if: { units: { gte: 1 } } }),
          stock.staged.check({ sku: 'open' }),
          stock.staged.delete({ sku: 'old' }),
        );
      await sell(1);
      await expect(sell(2)).rejects.toMatchObject({
        ...failed,
        positions: [1],
        message: expect.stringContaining('update() on table loose'),
      });
      expect(await orders.scan().all()).toEqual([order(1)]);
      expect(await stock.getAll([{ sku: 'tea' }, { sku: 'old' }])).toEqual([{ sku: 'tea', units: 0 }]);
    });

    it("has AWS's name and request id on an error", async () => {
      const [orders] = await beans([Orders], { 'orders.table': 'absent' });
      await expect(orders.get({ id: 'a' })).rejects.toMatchObject({
        name: 'ResourceNotFoundException',
        requestId: expect.any(String),
      });
    });
  });
}
