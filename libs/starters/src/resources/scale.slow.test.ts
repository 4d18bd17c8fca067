import { table } from 'beanboot/resources';
import { describe, expect, onTestFinished, test } from 'vitest';
import { node, projectWith } from '@test/project';
import { open, range, TRANSPORTS } from '@test/resources/open';
import { scriptedAws } from '@test/resources/scripted-aws';
import { unrulyProxy } from '@test/resources/unruly-proxy';
import { dynamoServer } from '@test/servers';

describe.each(TRANSPORTS)('on the %s transport', (transport) => {
  test('2,000 parallel writes lose none', async () => {
    const dynamo = await dynamoServer();
    const proxy = await unrulyProxy(dynamo.url);
    onTestFinished(() => Promise.all([proxy.stop(), dynamo.stop()]));
    const [orders] = await open([table('orders', { key: ['id'] })], {
      'orders.table': 'orders',
      'aws.endpoint': proxy.url,
      'aws.transport': transport,
    });
    await Promise.all(range(2000).map((n) => orders.put({ id: `o${n}`, n }, { ifAbsent: true })));
    expect((await orders.scan().all()).map(({ n }) => n).sort((a, b) => a - b)).toEqual(range(2000));
  });

  test('iterating a million items holds one page in memory', async () => {
    const PAGE = 2000;
    const { properties } = await scriptedAws(({ input }) => {
      const from = Number(input.ExclusiveStartKey?.id.S ?? -1) + 1;
      const Items = range(PAGE).map((at) => ({ id: { S: `${from + at}` }, text: { S: `${at} of a page`.padEnd(60) } }));
      return { Items, LastEvaluatedKey: from + PAGE < 1_000_000 ? { id: Items.at(-1).id } : undefined };
    });
    const cwd = projectWith(['@aws-sdk'], {
      'main.js': `import { createContext } from 'beanboot';
        import { table } from 'beanboot/resources';
        const context = createContext({ properties: ${JSON.stringify({ ...properties, 'aws.transport': transport })} });
        await context.refresh();
        const heap = () => (gc(), process.memoryUsage().heapUsed);
        const sizes = [];
        let count = 0;
        for await (const item of (await context.resolve(table('orders', { key: ['id'] }))).scan())
          if (++count % 100_000 === 5000) sizes.push(heap());
        console.log(JSON.stringify({ count, growth: Math.max(...sizes) - sizes[0] }));
        await context.close();`,
    });
    const { stdout, stderr } = await node(['--expose-gc', 'main.js'], { cwd });
    const { count, growth } = JSON.parse(stdout || stderr);
    expect(count).toBe(1_000_000);
    // All of them would take over 100 MB.
    expect(growth).toBeLessThan(3 * 2 ** 20);
  });
});
