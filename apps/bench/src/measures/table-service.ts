import { dirname } from 'node:path';
import { lambdaNode } from '../lambda-nodes.js';
import { at512, MESSAGE, race, REQUEST, total, TUNED, USUAL, type Outcome } from '../orders/first-reply.js';
import { HTTP, STORES, WORKER, type Shape } from '../orders/with-a-table.js';
import type { Goal, Section } from '../results.js';
import { beanbootBuild, bundle, projectWith } from '../workbench.js';

const AWS4 = 'By hand, on `aws4`';
const BEANBOOT = 'beanboot';
const EARLY = 'beanboot, `aws.connect-early`';

export async function httpWithTable(rounds: number): Promise<Section> {
  const { ratio, table, bars } = await raceOf(HTTP, REQUEST, rounds);
  return {
    title: 'HTTP with a table',
    ...table('HTTP'),
    goals: [
      goal(HTTP, 'total, to usual', ratio(BEANBOOT, USUAL, total), 0.8),
      goal(HTTP, 'total, to tuned', ratio(BEANBOOT, TUNED, total), 1),
      goal(HTTP, 'at 512 MB, to usual', ratio(BEANBOOT, USUAL, at512), 0.55),
    ],
    charts: [{ title: 'An HTTP service with a table on Node 24, from loading the bundle to the first reply', bars }],
  };
}

export async function workerWithTable(rounds: number): Promise<Section> {
  const { ratio, table } = await raceOf(WORKER, MESSAGE, rounds);
  return {
    title: 'A worker with a table',
    ...table('Worker'),
    goals: [
      goal(WORKER, 'total, to usual', ratio(BEANBOOT, USUAL, total), 0.65),
      goal(WORKER, 'at 512 MB, to usual', ratio(BEANBOOT, USUAL, at512), 0.65),
    ],
  };
}

function goal({ name }: Shape, what: string, value: number, atMost: number): Goal {
  return { measure: `${name} with a table, ${what}`, value, atMost };
}

async function raceOf({ name, libraries, byHand, onBeanboot }: Shape, event: object, rounds: number): Promise<Outcome> {
  const entry = projectWith(libraries, onBeanboot);
  const bundles = new Map([
    [USUAL, await bundle(`${name}/usual`, STORES.sdk + byHand)],
    [TUNED, await bundle(`${name}/tuned`, STORES.sdk + byHand, { mainFields: ['module', 'main'] })],
    [AWS4, await bundle(`${name}/aws4`, STORES.aws4 + byHand)],
    [BEANBOOT, await beanbootBuild(entry, `${name}/beanboot`, dirname(entry))],
    [EARLY, await beanbootBuild(entry, `${name}/early`, dirname(entry), ['--set', 'aws.connect-early=true'])],
  ]);
  return race(bundles, { rounds, node: lambdaNode(24), handler: 'handler', event });
}
