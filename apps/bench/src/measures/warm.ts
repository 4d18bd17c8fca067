import { beanboot, peers, type Contender } from '../contenders.js';
import { classSource, generateGraph } from '../graph.js';
import { measured } from '../measured.js';
import type { Section } from '../results.js';
import { bundle, interleave, measure } from '../workbench.js';

/** Times `call` for about a quarter of a second, after as long a warm-up. Results are kept, so that none is optimised away. */
const TIMER = `
const kept = [];
async function time(call) {
  const isAsync = call(0) instanceof Promise;
  const batch = isAsync
    ? async (count) => { for (let i = 0; i < count; i++) kept[i & 63] = await call(i & 3); }
    : (count) => { for (let i = 0; i < count; i++) kept[i & 63] = call(i & 3); };
  let ns;
  for (let pass = 0; pass < 2; pass++) {
    const began = performance.now();
    let calls = 0;
    for (let count = 16; performance.now() - began < 250; count = Math.min(count * 2, 65536)) { await batch(count); calls += count; }
    ns = ((performance.now() - began) * 1e6) / calls;
  }
  return ns;
}`;

/** The beans that are timed share their container with an application's worth of others. */
const graph = generateGraph(100);

const loopsOf = ({ imports, warm }: Contender): string => `${imports}
import assert from 'node:assert';
class A {} class B {} class C {} class D {}
class P { constructor(a, b) { this.a = a; this.b = b; } }
class R { constructor(a, input) { this.a = a; this.input = input; } }
${classSource(graph)}
const singles = [A, B, C, D], input = {};
let singleton, prototype, request;
${measured(warm)(graph)}
${TIMER}
assert(singleton(0) instanceof A && singleton(0) === singleton(0));
if (prototype) assert((await prototype()).b === singleton(1) && (await prototype()) !== (await prototype()));
assert((await request(input)).input === input && (await request({})).a === singleton(0) && (await request({})).input !== input);
const loop = { singleton, prototype, request: () => request(input) }[process.argv[2]];
console.log(JSON.stringify(loop ? await time(loop) : null));`;

const HANDLERS = {
  bare: `const handler = async (event) => service.answer(event);`,
  beanboot: `import { createContext, token } from 'beanboot';
    import { lambdaHandler } from 'beanboot/lambda';
    const context = createContext(), Service = token('service');
    context.bean(Service).value(service);
    const handler = lambdaHandler(context, [Service], async (event, service) => service.answer(event));
    await handler.ready;`,
  middy: `import middy from '@middy/core';
    const handler = middy(async (event) => service.answer(event));`,
};

const handlerLoopOf = (setup: string): string => `const service = { answer: (event) => event.value };
${setup}
${TIMER}
const event = { value: 7 }, lambdaContext = { awsRequestId: 'id', getRemainingTimeInMillis: () => 30000 };
if ((await handler(event, lambdaContext)) !== 7) throw new Error('The handler gave a wrong answer.');
console.log(await time(() => handler(event, lambdaContext)));`;

const LOOPS = [
  ['singleton', 'Singleton get', 0.5],
  ['prototype', 'Prototype', 0.8],
  ['request', 'Request scope', 0.25],
] as const;

export async function warmCosts(rounds: number): Promise<Section> {
  const trials = new Map<string, () => Promise<number | null>>();
  const contenders = [beanboot, ...peers].filter(({ warm }) => warm);
  for (const contender of contenders) {
    const { name } = contender;
    const path = await bundle(`warm/${name}`, loopsOf(contender));
    for (const [loop] of LOOPS) trials.set(`${name} ${loop}`, () => measure([path, loop]));
  }
  for (const [name, setup] of Object.entries(HANDLERS)) {
    const path = await bundle(`warm/handler-${name}`, handlerLoopOf(setup));
    trials.set(`${name} handler`, () => measure([path]));
  }
  const results = await interleave(rounds, trials);
  const ns = (key: string): number | undefined =>
    results.get(key)?.[0] ? Math.min(...(results.get(key) as number[])) : undefined;
  const overhead = (name: string): number | undefined =>
    ns(`${name} handler`) && measured(ns(`${name} handler`)) - measured(ns('bare handler'));
  return {
    title: 'Warm costs',
    head: ['ns', ...LOOPS.map(([, title]) => title), 'Handler overhead'],
    rows: [...contenders.map(({ name }) => name), 'middy'].map((name) => [
      name,
      ...LOOPS.map(([loop]) => ns(`${name} ${loop}`)),
      overhead(name),
    ]),
    goals: [
      ...LOOPS.map(([loop, title, atMost]) => ({
        measure: `${title}, to the fastest peer`,
        value:
          measured(ns(`beanboot ${loop}`)) / Math.min(...peers.map(({ name }) => ns(`${name} ${loop}`) ?? Infinity)),
        atMost,
      })),
      {
        measure: '`lambdaHandler` overhead, to middy',
        value: measured(overhead('beanboot')) / measured(overhead('middy')),
        atMost: 0.5,
      },
    ],
  };
}
