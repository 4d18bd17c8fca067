import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { lambdaNode } from '../lambda-nodes.js';
import { measured } from '../measured.js';
import { tableOverTls } from '../orders/table.js';
import { BY_HAND, FLOOR, ORDERS, WITH_AWILIX, WITH_NEST } from '../orders/versions.js';
import { releasedOrders } from '../release.js';
import type { Goal, Section } from '../results.js';
import { beanbootBuild, bundle, interleave, measure, median, pairedRatio, write } from '../workbench.js';

/** Lambda gives an invocation a whole core at this much memory, and a share of one below that. */
const WHOLE_CORE_MB = 1769;

const WARM_CALLS = 20;

/** Milliseconds. */
interface Run {
  readonly init: number;
  readonly first: number;
  readonly warm: number;
}

const total = ({ init, first }: Run): number => init + first;
const at512 = ({ init, first }: Run): number => init + (first * WHOLE_CORE_MB) / 512;

/** It imports nothing, so that each version pays for the built-in modules that it needs. */
const RUNNER = `
const event = { ...${readFileSync(join(ORDERS, 'events/place.json'), 'utf8')}, body: '{"sku":"tea","quantity":1}' };
async function call(http) {
  const began = performance.now();
  const reply = await http(event, { awsRequestId: 'id', functionName: 'bench', getRemainingTimeInMillis: () => 30000 });
  if (reply.statusCode !== 201) throw new Error(JSON.stringify(reply));
  return performance.now() - began;
}
const began = performance.now();
const module = await import(process.argv[2]);
const { http } = module.http ? module : module.default;
await http.ready;
const init = performance.now() - began;
const first = await call(http), later = [];
while (later.length < ${WARM_CALLS}) later.push(await call(http));
console.log(JSON.stringify({ init, first, warm: later.sort((a, b) => a - b)[later.length >> 1] }));
process.exit();`;

const USUAL = 'By hand, usual bundle';
const TUNED = 'By hand, tuned';
const FLOOR_NAME = 'Floor: `node:https` alone';
const BEANBOOT = 'beanboot';
const RELEASED = 'beanboot, the last release';
const CACHED = 'beanboot, `--code-cache`';
const CACHE_REFUSED = "beanboot, another Node's cache";
const ONE_FILE = ['beanboot, `--no-split`', 'beanboot, CommonJS'] as const;
const FRAMEWORKS = ['Awilix with middy', 'NestJS'] as const;

let portable: Promise<[string, string][]> | undefined;

/** The bundles that any Node can run, by name. */
async function buildPortable(): Promise<[string, string][]> {
  // CommonJS cannot await at its top level, so the runner does.
  const handlers = readFileSync(join(ORDERS, 'src/handlers.ts'), 'utf8').replace('await http.ready;', '');
  const unawaited = write('orders/handlers.ts', handlers.replaceAll("'./", `'${join(ORDERS, 'src')}/`));
  return [
    [USUAL, await bundle('orders/usual', BY_HAND)],
    [TUNED, await bundle('orders/tuned', BY_HAND, { mainFields: ['module', 'main'] })],
    [FRAMEWORKS[0], await bundle('orders/awilix', WITH_AWILIX)],
    [FRAMEWORKS[1], await bundle('orders/nest', WITH_NEST)],
    [BEANBOOT, await beanbootBuild('src/handlers.ts', 'orders/beanboot', ORDERS)],
    [RELEASED, await releasedOrders()],
    [ONE_FILE[0], await beanbootBuild('src/handlers.ts', 'orders/no-split', ORDERS, ['--no-split'])],
    [ONE_FILE[1], await beanbootBuild(unawaited, 'orders/commonjs', ORDERS, ['--format', 'cjs'])],
    [FLOOR_NAME, await bundle('orders/floor', FLOOR)],
  ];
}

const cached = new Map<number, Promise<string>>();

function buildCached(version: number): Promise<string> {
  const build = (): Promise<string> =>
    beanbootBuild('src/handlers.ts', `orders/cached-${version}`, ORDERS, ['--code-cache'], lambdaNode(version));
  return measured(cached.set(version, cached.get(version) ?? build()).get(version));
}

/** `otherVersion` is that of a Node whose code cache this one has to refuse. */
export async function ordersService(rounds: number, version: number, otherVersion: number): Promise<Section> {
  const bundles = new Map(await (portable ??= buildPortable()));
  bundles.set(CACHED, await buildCached(version)).set(CACHE_REFUSED, await buildCached(otherVersion));
  const runs = await runAll(bundles, rounds, lambdaNode(version));

  const figures = (name: string, of: (run: Run) => number): number[] => measured(runs.get(name)).map(of);
  const ratio = (name: string, to: string, of: (run: Run) => number): number =>
    pairedRatio(figures(name, of), figures(to, of));
  const goal = (what: string, value: number, atMost: number): Goal => ({
    measure: `Orders on Node ${version}, ${what}`,
    value,
    atMost,
  });

  return {
    title: `The orders service on Node ${version}`,
    head: [`Node ${version}`, 'Init, ms', 'First call, ms', 'Total, to usual', 'At 512 MB, to usual', 'Warm call, ms'],
    rows: Array.from(runs.keys(), (name) => [
      name,
      median(figures(name, ({ init }) => init)),
      median(figures(name, ({ first }) => first)),
      ratio(name, USUAL, total),
      ratio(name, USUAL, at512),
      median(figures(name, ({ warm }) => warm)),
    ]),
    goals: [
      goal('total, to the last release', ratio(BEANBOOT, RELEASED, total), 1.05),
      goal(
        'warm call, to usual',
        ratio(BEANBOOT, USUAL, ({ warm }) => warm),
        1.1,
      ),
      goal(
        'first call, to the floor',
        ratio(BEANBOOT, FLOOR_NAME, ({ first }) => first),
        1.2,
      ),
      goal('total, to usual', ratio(BEANBOOT, USUAL, total), 0.8),
      goal('total, to tuned', ratio(BEANBOOT, TUNED, total), 1),
      goal('at 512 MB, to usual', ratio(BEANBOOT, USUAL, at512), 0.65),
      goal('at 512 MB, to tuned', ratio(BEANBOOT, TUNED, at512), 1),
      goal('`--code-cache`, total, to usual', ratio(CACHED, USUAL, total), 0.65),
      goal('`--code-cache`, at 512 MB, to usual', ratio(CACHED, USUAL, at512), 0.55),
      goal('a refused cache, total, to none', ratio(CACHE_REFUSED, BEANBOOT, total), 1.03),
      goal(
        'the slower build of one file, total, to usual',
        Math.max(...ONE_FILE.map((it) => ratio(it, USUAL, total))),
        1,
      ),
      goal('total, to the faster framework', Math.max(...FRAMEWORKS.map((it) => ratio(BEANBOOT, it, total))), 1),
    ],
    charts: [
      {
        title: `The orders service on Node ${version}, from loading the bundle to the first reply`,
        bars: Array.from(runs.keys(), (name) => [name.replaceAll('`', ''), median(figures(name, total))]),
      },
    ],
  };
}

async function runAll(bundles: ReadonlyMap<string, string>, rounds: number, node: string): Promise<Map<string, Run[]>> {
  const runner = write('orders/runner.js', RUNNER);
  const table = await tableOverTls();
  const trialOf = (path: string) => (): Promise<Run> => {
    const _HANDLER = basename(path).replace(/\..*/, '.http');
    const env = { ...table.env, _HANDLER, LAMBDA_TASK_ROOT: dirname(path), POWERTOOLS_TRACE_ENABLED: 'false' };
    return measure([runner, path], { node, env });
  };
  try {
    const trials = new Map(Array.from(bundles, ([name, path]) => [name, trialOf(path)]));
    // The first round also warms the server and the disk's cache, and does not count.
    const runs = await interleave(rounds + 1, trials);
    if ((await table.count()) !== (rounds + 1) * bundles.size * (WARM_CALLS + 1))
      throw new Error('Not every version stored its orders in DynamoDB.');
    return new Map(Array.from(runs, ([name, all]) => [name, all.slice(1)]));
  } finally {
    table.close();
  }
}
