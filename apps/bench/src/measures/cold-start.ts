import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { beanboot, beanbootClasses, byHand, peers, type Contender } from '../contenders.js';
import { classSource, generateGraph, type Graph } from '../graph.js';
import { measured } from '../measured.js';
import type { Section } from '../results.js';
import { beanbootBuild, bundle, interleave, measure, median, pairedRatio, write } from '../workbench.js';

const BUILT = 'beanboot, by beanboot build';

/** Times the import of a bundle, and afterwards describes what it built, instance by instance. */
const RUNNER = `
const began = performance.now();
const { beans } = await import(process.argv[2]).catch((error) => {
  // Uncaught, it would be printed with the whole minified line.
  console.error(error.message);
  process.exit(1);
});
const ms = performance.now() - began;
const shape = beans.map((bean, id) => (bean.id === id ? bean.needs.map((need) => (beans[need.id] === need ? need.id : -1)) : -1));
console.log(JSON.stringify({ ms, built: process.getBuiltinModule('crypto').createHash('sha256').update(JSON.stringify(shape)).digest('hex') }));`;

const sourceOf = (contender: Contender, graph: Graph): string =>
  `${contender.imports}\n${classSource(graph)}\n${contender.wire(graph)}`;

async function timesAt(
  size: number,
  rounds: number,
): Promise<{ times: Map<string, number[]>; bytes: Map<string, number> }> {
  const graph = generateGraph(size);
  const bundles = new Map<string, string>();
  for (const it of [byHand, beanboot, beanbootClasses, ...peers])
    bundles.set(it.name, await bundle(`cold/${size}/${it.name}`, sourceOf(it, graph)));
  bundles.set(BUILT, await beanbootBuild(`cold/${size}/beanboot.js`, `cold/${size}/built`));

  const runner = write('cold/runner.js', RUNNER);
  const expected = createHash('sha256').update(JSON.stringify(graph)).digest('hex');
  const trial = async (name: string, path: string): Promise<number> => {
    const { ms, built } = await measure<{ ms: number; built: string }>([runner, path]);
    if (built !== expected) throw new Error(`${name} did not build the graph of ${size} beans.`);
    return ms;
  };
  const trials = new Map<string, () => Promise<number>>();
  for (const [name, path] of bundles) {
    // A first run fills the file cache. A peer that overflows its stack at this size has no figure.
    const overflows = await trial(name, path).then(
      () => false,
      (error: Error) =>
        (peers.some((peer) => peer.name === name) && /Maximum call stack/.test(error.message)) || Promise.reject(error),
    );
    if (!overflows) trials.set(name, () => trial(name, path));
  }
  return {
    times: await interleave(rounds, trials),
    bytes: new Map(Array.from(bundles, ([name, path]) => [name, statSync(path).size])),
  };
}

export async function coldStart(rounds: number, sizes: readonly number[]): Promise<Section> {
  const bySize = new Map<number, Awaited<ReturnType<typeof timesAt>>>();
  for (const size of sizes) bySize.set(size, await timesAt(size, size > 1000 ? Math.ceil(rounds / 10) : rounds));
  const ratio = (name: string, size: number): number => {
    const { times } = measured(bySize.get(size));
    const rivals = peers.flatMap((peer) => (times.has(peer.name) ? [measured(times.get(peer.name))] : []));
    return Math.max(...rivals.map((rival) => pairedRatio(measured(times.get(name)), rival)));
  };
  const { bytes } = measured(bySize.get(measured(sizes[0])));
  const count = (size: number): string => `${size.toLocaleString('en-US')} beans`;
  const charted = [100, 1000].filter((size) => bySize.has(size));
  return {
    title: 'Cold start',
    head: ['ms (× fastest peer)', ...sizes.map(count), 'Library bytes'],
    rows: [byHand.name, beanboot.name, BUILT, beanbootClasses.name, ...peers.map(({ name }) => name)].map((name) => [
      name,
      ...sizes.map((size) => {
        const times = measured(bySize.get(size)).times.get(name);
        return times ? `${median(times).toFixed(1)} (${ratio(name, size).toFixed(2)})` : 'overflows';
      }),
      measured(bytes.get(name)) - measured(bytes.get(byHand.name)),
    ]),
    goals: [],
    charts: charted.map((size) => ({
      title: `Cold start with ${count(size)}`,
      bars: Array.from(measured(bySize.get(size)).times, ([name, times]) => [name, median(times)]),
    })),
  };
}
