import { bus, queue, topic } from 'beanboot/resources';
import { describe, expect, it } from 'vitest';
import { range } from './open.js';

const AWKWARD = { text: 'a&b=c+d %20 <x> "é" 😀 \u0000 \ud800 \uffff\r\n' };
const numbersIn = (messages) => messages.map(({ n }) => n).sort((a, b) => a - b);

export function messageSuite(server, beans) {
  async function opened(type, key, made) {
    const [bean] = await beans([type], { [key]: made.url ?? made.arn ?? made.name });
    return [bean, async () => made.drain()];
  }

  describe('a queue', () => {
    it('sends any text as JSON, with its attributes', async () => {
      const [incoming, drain] = await opened(queue('incoming'), 'incoming.queue', await server().queue('incoming'));
      await incoming.send(AWKWARD, { attributes: { kind: 'gift', count: 2, unset: undefined } });
      const [message] = await drain();
      expect(message.json).toEqual(AWKWARD);
      expect(message.MessageAttributes).toEqual({
        kind: { DataType: 'String', StringValue: 'gift' },
        count: { DataType: 'Number', StringValue: '2' },
      });
    });

    it('holds a delayed message back', async () => {
      const [incoming, drain] = await opened(queue('incoming'), 'incoming.queue', await server().queue('incoming'));
      await incoming.send({ n: 1 }, { delay: '5m' });
      await incoming.send({ n: 2 });
      expect((await drain()).map(({ json }) => json)).toEqual([{ n: 2 }]);
    });

    it('sends a list that no one batch could hold', async () => {
      const [incoming, drain] = await opened(queue('incoming'), 'incoming.queue', await server().queue('incoming'));
      await incoming.sendAll(range(27).map((n) => ({ n, text: n < 7 ? 'é'.repeat(100_000) : '' })));
      expect(numbersIn((await drain()).map(({ json }) => json))).toEqual(range(27));
    });

    it('keeps the order of each FIFO group, and drops only what has the same id', async () => {
      const [incoming, drain] = await opened(
        queue('incoming', { fifo: true }),
        'incoming.queue',
        await server().queue('incoming', true),
      );
      await incoming.sendAll(
        range(15).map((n) => ({ n })),
        { group: ({ n }) => `g${n % 3}` },
      );
      for (const id of [undefined, undefined, 'same', 'same']) await incoming.send({ n: 15 }, { group: 'g0', id });
      const messages = await drain();
      const inGroup = (group) =>
        messages.filter((it) => it.Attributes.MessageGroupId === group).map(({ json }) => json.n);
      expect(['g0', 'g1', 'g2'].map(inGroup)).toEqual([
        [0, 3, 6, 9, 12, 15, 15, 15],
        [1, 4, 7, 10, 13],
        [2, 5, 8, 11, 14],
      ]);
    });

    it("has AWS's name on an error", async () => {
      const [incoming] = await beans([queue('incoming')], {
        'incoming.queue': `${(await server().queue('incoming')).url}-absent`,
      });
      await expect(incoming.send({})).rejects.toMatchObject({ name: 'QueueDoesNotExist' });
    });
  });

  describe('a topic', () => {
    it('publishes any text as JSON, with its subject and attributes', async () => {
      const [placed, drain] = await opened(topic('placed'), 'placed.topic', await server().topic('placed'));
      await placed.publish(AWKWARD, { subject: 'New & paid', attributes: { kind: 'a+b' } });
      const [{ json }] = await drain();
      expect(JSON.parse(json.Message)).toEqual(AWKWARD);
      expect(json).toMatchObject({ Subject: 'New & paid', MessageAttributes: { kind: { Value: 'a+b' } } });
    });

    it('publishes a list that no one batch could hold', async () => {
      const [placed, drain] = await opened(topic('placed'), 'placed.topic', await server().topic('placed'));
      await placed.publishAll(range(23).map((n) => ({ n, text: n < 4 ? 'x'.repeat(100_000) : '' })));
      expect(numbersIn((await drain()).map(({ json }) => JSON.parse(json.Message)))).toEqual(range(23));
    });

    it("has AWS's name and request id on an error", async () => {
      const [placed] = await beans([topic('placed')], {
        'placed.topic': `${(await server().topic('placed')).arn}-absent`,
      });
      await expect(placed.publish({})).rejects.toMatchObject({
        name: 'NotFoundException',
        requestId: expect.any(String),
      });
    });
  });

  describe("a bus's event", () => {
    it('is published with its source and type, alone or in a list', async () => {
      const Shipped = bus('events').event('OrderShipped', { source: 'shop' });
      const [shipped, drain] = await opened(Shipped, 'events.bus', await server().bus('events'));
      await shipped.publish({ n: 0 });
      await shipped.publishAll(range(22).map((n) => ({ n: n + 1 })));
      const events = (await drain()).map(({ json }) => json);
      expect(events[0]).toMatchObject({ source: 'shop', 'detail-type': 'OrderShipped', detail: { n: 0 } });
      expect(numbersIn(events.map(({ detail }) => detail))).toEqual(range(23));
    });

    it('is refused with verify if there is no such bus', async () => {
      const Shipped = bus('events', { verify: true }).event('OrderShipped', { source: 'shop' });
      const [shipped] = await beans([Shipped], { 'events.bus': 'absent' });
      await expect(shipped.publish({})).rejects.toMatchObject({ name: 'ResourceNotFoundException' });
    });
  });
}
