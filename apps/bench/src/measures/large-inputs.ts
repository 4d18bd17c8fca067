import type { Section } from '../results.js';
import { interleave, measure, median, write } from '../workbench.js';

/** Each makes an input of `size`, and gives the work to time. */
const SHAPES = {
  'Binding so many variables': `
    const names = Array.from({ length: size }, (_, at) => 'k' + at + 'x');
    const env = Object.fromEntries(names.map((name) => ['APP_' + name.toUpperCase(), 'a']));
    const Settings = properties('app', Object.fromEntries(names.map((name) => [name, prop.string()])));
    return async () => Object.keys(await createContext({ env }).resolve(Settings)).length === size;`,
  'Masking JSON of so many items, against a fiftieth as many secrets': `
    const secrets = Object.fromEntries(Array.from({ length: size / 50 }, (_, at) => ['token' + at, 'tok-' + at + '-9f8e7d']));
    const context = createContext({ env: {}, sources: [{ name: 'vault', secret: true, load: () => secrets }] });
    await context.refresh();
    const texts = Array.from({ length: size }, (_, at) => '{"id":' + at + ',"by":"tok-' + (at % 1000) + '-9f8e7d"},');
    return async () => texts.map((text) => maskSecrets(context.environment, text))[1].includes('******');`,
};

const sourceOf = (shape: string): string => `
import { createContext, maskSecrets, prop, properties } from 'beanboot';
const work = await (async (size) => { ${shape} })(+process.argv[2]);
const began = performance.now();
if (!(await work())) throw new Error('Wrong result.');
console.log(performance.now() - began);`;

export async function largeInputs(rounds: number): Promise<Section> {
  const rows: [string, number, number][] = [];
  for (const [name, shape] of Object.entries(SHAPES)) {
    const path = write(`inputs/${rows.length}.js`, sourceOf(shape));
    const trials = ['1000', '10000'].map((size) => [size, () => measure<number>([path, size])] as const);
    const [small = NaN, large = NaN] = [...(await interleave(rounds, new Map(trials))).values()].map(median);
    rows.push([name, small, large]);
  }
  const value = Math.max(...rows.map(([, small, large]) => large / small));
  return {
    title: 'Large inputs',
    head: ['Work', '1,000: ms', '10,000: ms'],
    rows,
    goals: [{ measure: 'Ten times the variables, or the text and secrets, time', value, atMost: 12 }],
  };
}
