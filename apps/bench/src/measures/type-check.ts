import { join } from 'node:path';
import { byHand } from '../contenders.js';
import { classesOf, classSource, generateGraph, parametersOf } from '../graph.js';
import { measured } from '../measured.js';
import type { Section } from '../results.js';
import { interleave, median, node, REPOSITORY, write } from '../workbench.js';

export async function typeCheck(rounds: number): Promise<Section> {
  const graph = generateGraph(1000);
  const definitions = (define: (id: number, needs: readonly number[]) => string): string =>
    `import { createContext } from 'beanboot';\nconst c = createContext();\n${graph.map((needs, id) => define(id, needs)).join('\n')}`;
  const wirings = {
    'by hand': byHand.wire(graph),
    'beanboot, classes': definitions((id, needs) => `c.bean().class(B${id}, [${classesOf(needs)}]);`),
    'beanboot, factories': definitions(
      (id, needs) =>
        `c.bean(B${id}).factory([${classesOf(needs)}], (${parametersOf(needs)}) => new B${id}(${parametersOf(needs)}));`,
    ),
  };
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2023',
    lib: ['es2023'],
    types: ['node'],
  };
  const trials = Object.entries(wirings).map(([name, wiring], at) => {
    write(`types/${at}/app.ts`, `${classSource(graph, true)}\n${wiring}`);
    const project = write(`types/${at}/tsconfig.json`, JSON.stringify({ compilerOptions }));
    const trial = async (): Promise<number> => {
      const began = performance.now();
      await node([join(REPOSITORY, 'node_modules/typescript/bin/tsc'), '-p', project]);
      return performance.now() - began;
    };
    return [name, trial] as const;
  });
  const rows = Array.from(await interleave(rounds, new Map(trials)), ([name, times]) => [name, median(times)] as const);
  const [hand, ...ours] = rows.map(([, ms]) => ms);
  return {
    title: 'Type-checking',
    head: ['1,000 beans', 'tsc, ms'],
    rows,
    goals: [
      {
        measure: 'Type-checking 1,000 definitions, the slower API, to by hand',
        value: Math.max(...ours) / measured(hand),
        atMost: 2,
      },
    ],
  };
}
