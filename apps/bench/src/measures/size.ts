import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Section } from '../results.js';
import { beanbootBuild, bundle, REPOSITORY } from '../workbench.js';

const SMALLEST = `import { createContext, token } from 'beanboot';
const Greeting = token('greeting'), context = createContext();
context.bean(Greeting).value('hello');
await context.refresh();
console.log(context.get(Greeting));`;

const APPLICATION = SMALLEST.replace('createContext, token', 'token').replace('createContext', 'createApplication');

/** A bundle's size in KB, and that of the files which its entry imports statically. */
function sizesOf(entry: string): [all: number, loaded: number] {
  const files = readdirSync(dirname(entry), { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.mjs'),
  );
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const [, path = ''] of readFileSync(file, 'utf8').matchAll(/(?:from|import) ?"(\.[^"]+)"/g))
      loaded.add(join(dirname(file), path));
  }
  const total = (paths: string[]): number => paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1000;
  return [total(files.map((name) => join(dirname(entry), name))), total([...loaded])];
}

/** It is built outside the workspace, which has every starter's library installed. */
async function sizesOfApplication(): Promise<[all: number, loaded: number]> {
  const project = mkdtempSync(join(tmpdir(), 'beanboot-bench-'));
  try {
    mkdirSync(join(project, 'node_modules'));
    symlinkSync(REPOSITORY, join(project, 'node_modules/beanboot'));
    writeFileSync(join(project, 'package.json'), '{ "type": "module", "dependencies": { "beanboot": "*" } }');
    writeFileSync(join(project, 'application.yaml'), 'greeting: hello\n');
    writeFileSync(join(project, 'main.js'), `import { createApplication } from 'beanboot/boot';\n${APPLICATION}`);
    return sizesOf(await beanbootBuild('main.js', 'size/application', project));
  } finally {
    rmSync(project, { recursive: true });
  }
}

export async function bundleSize(): Promise<Section> {
  const oneFile = statSync(await bundle('size/smallest', SMALLEST)).size / 1000;
  const [all, loaded] = sizesOf(await beanbootBuild('size/smallest.js', 'size/built'));

  const application = await sizesOfApplication();
  return {
    title: 'Bundle size',
    head: ['KB, minified', 'In all', 'Loaded by a healthy start'],
    rows: [
      ['Smallest application, plain esbuild', oneFile, oneFile],
      ['Smallest application, `beanboot build`', all, loaded],
      ['`createApplication()` with a YAML file, `beanboot build`', ...application],
    ],
    goals: [],
  };
}
