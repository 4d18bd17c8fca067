import { Argument, Command } from 'commander';
import { measured } from './measured.js';
import { coldStart } from './measures/cold-start.js';
import { largeInputs } from './measures/large-inputs.js';
import { ordersService } from './measures/orders.js';
import { scaling } from './measures/scaling.js';
import { bundleSize } from './measures/size.js';
import { soak } from './measures/soak.js';
import { httpWithTable, workerWithTable } from './measures/table-service.js';
import { typeCheck } from './measures/type-check.js';
import { warmCosts } from './measures/warm.js';
import { machine, publish } from './publish.js';
import { goalTable, table, type Section } from './results.js';
import { prepare } from './workbench.js';

interface Options {
  readonly rounds: number;
  readonly sizes: number[];
  readonly publish?: boolean;
}

const fewer = (rounds: number): number => Math.ceil(rounds / 10);

const MEASURES: Record<string, (options: Options) => Promise<Section>> = {
  http: ({ rounds }) => httpWithTable(rounds),
  worker: ({ rounds }) => workerWithTable(rounds),
  cold: ({ rounds, sizes }) => coldStart(rounds, sizes),
  'orders-22': ({ rounds }) => ordersService(rounds, 22, 24),
  'orders-24': ({ rounds }) => ordersService(rounds, 24, 22),
  warm: ({ rounds }) => warmCosts(Math.ceil(rounds / 3)),
  size: bundleSize,
  scaling: ({ rounds }) => scaling(fewer(rounds)),
  inputs: ({ rounds }) => largeInputs(fewer(rounds)),
  types: ({ rounds }) => typeCheck(fewer(rounds)),
  soak,
};

const command = new Command('npm run bench --')
  .addArgument(new Argument('[measures...]', 'default: all').choices(Object.keys(MEASURES)))
  .option('--rounds <count>', 'fresh processes for each cold figure; the other measures take fewer', Number, 41)
  .option(
    '--sizes <counts>',
    'beans in the graph, comma-separated',
    (text) => text.split(',').map(Number),
    [10, 100, 1000, 10_000],
  )
  .option('--publish', 'write the figures into docs/performance.md')
  .parse();
const options = command.opts<Options>();
if (![options.rounds, ...options.sizes].every((count) => Number.isInteger(count) && count > 0)) {
  command.error('--rounds and --sizes take whole numbers from 1 up.');
}
if (options.publish && command.args.length) command.error('--publish needs all the measures, from one run.');

prepare();
console.log(machine());
const sections: Section[] = [];
for (const name of command.args.length ? command.args : Object.keys(MEASURES)) {
  const section = await measured(MEASURES[name])(options);
  sections.push(section);
  console.log(`\n${section.title}\n\n${table(section.head, section.rows)}`);
}
console.log(`\nTargets\n\n${goalTable(sections.flatMap(({ goals }) => goals))}`);
if (options.publish) publish(sections);
