import { resolve } from 'node:path';
import type { Bundle } from '#bundler';
import { append } from '#environment';
import { analyzeInWorker, type AnalysisResult } from '#worker';
import { print } from '../terminal.js';
import { withStagedScripts } from './staged.js';

const BY_THE_MODULE = 'the module itself';

/** Prints what a start of each entry loads. Under lazy initialization, that may differ from handler to handler. */
export function analyze(built: Bundle, root: string): void {
  for (const entry of built.entries) {
    withStagedScripts(built, { entry, root, flag: '--analyze' }, (task, { entry: main, chunks }) => {
      const reportOn = (inUse: string): string => {
        const result = analyzeInWorker({ ...task, inUse });
        if ('failure' in result) throw new Error(`${entry} could not be analyzed. ${result.failure}`);
        return linesOf(result, [...chunks.keys()], built).join('\n');
      };
      const exported = chunks.get(main)?.exports ?? [];
      const alike = new Map<string, string[]>();
      for (const name of exported.length ? exported : ['']) append(alike, reportOn(name), name);
      for (const [report, names] of alike)
        print(`\nA start of ${entry}${names.join('') && ` for ${names.join(', ')}`} ${report}`);
    });
  }
}

function linesOf({ loaded, caveats }: AnalysisResult, all: readonly string[], { inputs }: Bundle): string[] {
  const sourcesOf = (path: string): [name: string, bytes: number][] =>
    Object.entries(inputs.get(path) ?? {}).map(([file, { bytesInOutput }]) => [packageOfFile(file), bytesInOutput]);
  const byPackage = loaded.flatMap(([path]) => sourcesOf(path));
  const byBean = loaded.map(([path, bean]): [string, number] => [bean ?? BY_THE_MODULE, sumOf(sourcesOf(path))]);
  return [
    `loads ${kB(sumOf(byPackage))} of ${kB(sumOf(all.flatMap(sourcesOf)))}.`,
    '  By package',
    ...tableOf(byPackage),
    '  By the bean that brought it',
    ...tableOf(byBean),
    ...caveats.map((caveat) => `- ${caveat}`),
  ];
}

/** `file` is a path from the working directory, or the name of a module that the plugin wrote. */
function packageOfFile(file: string): string {
  const installed = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];
  const isOwn = file.startsWith('beanboot-') || resolve(file).startsWith(OWN_FOLDER);
  return isOwn ? 'beanboot' : (installed ?? 'the application');
}

/** Where beanboot's built files are, also when it is linked and so not in a `node_modules`. */
const OWN_FOLDER = import.meta.dirname.replace(/chunks$/, '');

function tableOf(rows: readonly (readonly [string, number])[]): string[] {
  const sums = new Map<string, number>();
  for (const [name, bytes] of rows) sums.set(name, (sums.get(name) ?? 0) + bytes);
  return [...sums]
    .filter(([, bytes]) => bytes > 0)
    .sort(([, a], [, b]) => b - a)
    .map(([name, bytes]) => `${kB(bytes).padStart(13)}  ${name}`);
}

const sumOf = (rows: readonly (readonly [string, number])[]): number => rows.reduce((sum, [, bytes]) => sum + bytes, 0);
const kB = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;
