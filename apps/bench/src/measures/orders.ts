import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lambdaNode } from '../lambda-nodes.js';
import { measured } from '../measured.js';
import { at512, race, REQUEST, total, TUNED, USUAL } from '../orders/first-reply.js';
import { BY_HAND, FLOOR, ORDERS, WITH_AWILIX, WITH_NEST } from '../orders/versions.js';
import { releasedOrders } from '../release.js';
import type { Goal, Section } from '../results.js';
import { beanbootBuild, bundle, write } from '../workbench.js';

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
  const { ratio, table, bars } = await race(bundles, {
    rounds,
    node: lambdaNode(version),
    handler: 'http',
    event: REQUEST,
  });
  const goal = (what: string, value: number, atMost: number): Goal => ({
    measure: `Orders on Node ${version}, ${what}`,
    value,
    atMost,
  });

  return {
    title: `The orders service on Node ${version}`,
    ...table(`Node ${version}`),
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
        bars,
      },
    ],
  };
}
