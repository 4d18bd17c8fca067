// Times services that store an order, each from loading its bundle in a fresh process.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { measured } from '../measured.js';
import type { Chart, Section } from '../results.js';
import { interleave, measure, median, pairedRatio, write } from '../workbench.js';
import { tableOverTls } from './table.js';
import { ORDERS } from './versions.js';

/** Lambda gives an invocation a whole core at this much memory, and a share of one below that. */
const WHOLE_CORE_MB = 1769;

const WARM_CALLS = 20;

export const USUAL = 'By hand, usual bundle';
export const TUNED = 'By hand, tuned';

/** Milliseconds. */
interface Run {
  readonly init: number;
  readonly first: number;
  readonly warm: number;
}

type Figure = (run: Run) => number;

export const total: Figure = ({ init, first }) => init + first;
export const at512: Figure = ({ init, first }) => init + (first * WHOLE_CORE_MB) / 512;

const body = '{"sku":"tea","quantity":1}';

export const REQUEST: object = { ...JSON.parse(readFileSync(join(ORDERS, 'events/place.json'), 'utf8')), body };
export const MESSAGE: object = { Records: [{ messageId: 'a', body }] };

/** It imports nothing, so that each version pays for the built-in modules that it needs. */
const runnerFor = (event: object, name: string): string => `
const event = ${JSON.stringify(event)};
async function call(handler) {
  const began = performance.now();
  const reply = await handler(event, { awsRequestId: 'id', functionName: 'bench', getRemainingTimeInMillis: () => 30000 });
  if (reply.statusCode !== 201 && reply.batchItemFailures?.length !== 0) throw new Error(JSON.stringify(reply));
  return performance.now() - began;
}
const began = performance.now();
const module = await import(process.argv[2]);
const handler = module.${name} ?? module.default.${name};
await handler.ready;
const init = performance.now() - began;
const first = await call(handler), later = [];
while (later.length < ${WARM_CALLS}) later.push(await call(handler));
console.log(JSON.stringify({ init, first, warm: later.sort((a, b) => a - b)[later.length >> 1] }));
process.exit();`;

export interface Race {
  readonly rounds: number;
  readonly node: string;
  /** The export that is called. */
  readonly handler: string;
  readonly event: object;
}

export interface Outcome {
  ratio(name: string, to: string, of: Figure): number;
  table(corner: string): Pick<Section, 'head' | 'rows'>;
  readonly bars: Chart['bars'];
}

/** `bundles` has the path of each by its name, and one of them is `USUAL`. */
export async function race(bundles: ReadonlyMap<string, string>, options: Race): Promise<Outcome> {
  const runs = await runAll(bundles, options);
  const figures = (name: string, of: Figure): number[] => measured(runs.get(name)).map(of);
  const ratio: Outcome['ratio'] = (name, to, of) => pairedRatio(figures(name, of), figures(to, of));
  return {
    ratio,
    table: (corner) => ({
      head: [corner, 'Init, ms', 'First call, ms', 'Total, to usual', 'At 512 MB, to usual', 'Warm call, ms'],
      rows: Array.from(runs.keys(), (name) => [
        name,
        median(figures(name, ({ init }) => init)),
        median(figures(name, ({ first }) => first)),
        ratio(name, USUAL, total),
        ratio(name, USUAL, at512),
        median(figures(name, ({ warm }) => warm)),
      ]),
    }),
    bars: Array.from(runs.keys(), (name) => [name.replaceAll('`', ''), median(figures(name, total))]),
  };
}

async function runAll(
  bundles: ReadonlyMap<string, string>,
  { rounds, node, handler, event }: Race,
): Promise<Map<string, Run[]>> {
  const runner = write('orders/runner.js', runnerFor(event, handler));
  const table = await tableOverTls();
  const trialOf = (path: string) => (): Promise<Run> => {
    const _HANDLER = basename(path).replace(/\..*/, `.${handler}`);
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
