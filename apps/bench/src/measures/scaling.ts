import { measured } from '../measured.js';
import type { Section } from '../results.js';
import { interleave, measure, median, write } from '../workbench.js';

/** Each shape declares `size` beans on `c`, and says how many should end up registered. */
const SHAPES = {
  'Beans with conditions, and a twentieth as many auto-configurations': `
    const types = Array.from({ length: size }, (_, at) => token('t' + at));
    const half = size / 2;
    for (let at = 0; at < half; at++) {
      const needs = at ? [types[at >> 1]] : [];
      c.bean(types[at]).when(onProperty('feature.' + (at % 7), { matchIfMissing: true }), onBean(types[at + half])).factory(needs, () => ({}));
    }
    c.import(autoConfigure(Array.from({ length: size / 20 }, (_, group) =>
      autoConfiguration('auto' + group).after('auto' + (group >> 1) + (group ? '' : '-none')).onMissing(types[half + group * 10]).define((c) => {
        for (let at = 0; at < 10; at++) c.bean(types[half + group * 10 + at]).onMissing().factory(() => ({}));
      }))));
    return size;`,
  'Rival defaults of one type': `
    const type = token('rival');
    for (let at = 0; at < size; at++) c.bean(type).onMissing().factory(() => ({}));
    return 1;`,
  'A chain of dependencies and conditions': `
    const types = Array.from({ length: size }, (_, at) => token('t' + at));
    for (let at = 0; at < size - 1; at++) c.bean(types[at]).onBean(types[at + 1]).factory([types[at + 1]], () => ({}));
    c.bean(types[size - 1]).value({});
    return size;`,
};

const sourceOf = (shape: string): string => `
import { autoConfiguration, autoConfigure, createContext, onBean, onProperty, token } from 'beanboot';
const declare = (c, size) => { ${shape} };
const heap = () => (gc(), process.memoryUsage().heapUsed);
const before = heap(), began = performance.now();
const context = createContext();
const expected = declare(context, +process.argv[2]);
await context.refresh();
const ms = performance.now() - began, bytes = heap() - before;
if ((await context.report()).beans.filter((bean) => bean.status === 'registered').length !== expected) throw new Error('Wrong beans.');
console.log(JSON.stringify({ ms, bytes }));`;

export async function scaling(rounds: number): Promise<Section> {
  const rows: [string, number, number, number, number][] = [];
  for (const [name, shape] of Object.entries(SHAPES)) {
    const path = write(`scaling/${rows.length}.js`, sourceOf(shape));
    const trials = ['1000', '10000'].map(
      (size) => [size, () => measure<{ ms: number; bytes: number }>(['--expose-gc', path, size])] as const,
    );
    const runs = [...(await interleave(rounds, new Map(trials))).values()];
    const ms = runs.map((it) => median(it.map((run) => run.ms)));
    const megabytes = runs.map((it) => median(it.map((run) => run.bytes / 1e6)));
    rows.push([
      name,
      ...([ms[0], ms[1], megabytes[0], megabytes[1]].map(measured) as [number, number, number, number]),
    ]);
  }
  return {
    title: 'Scaling',
    head: ['Shape', '1,000: ms', '10,000: ms', '1,000: MB', '10,000: MB'],
    rows,
    goals: [
      {
        measure: 'Ten times the beans, time, worst shape',
        value: Math.max(...rows.map((row) => row[2] / row[1])),
        atMost: 12,
      },
      {
        measure: 'Ten times the beans, memory, worst shape',
        value: Math.max(...rows.map((row) => row[4] / row[3])),
        atMost: 12,
      },
    ],
  };
}
