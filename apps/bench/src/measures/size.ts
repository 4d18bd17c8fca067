import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Section } from '../results.js';
import { beanbootBuild, bundle, WORK, write } from '../workbench.js';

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

export async function bundleSize(): Promise<Section> {
  const oneFile = statSync(await bundle('size/smallest', SMALLEST)).size / 1000;
  const [all, loaded] = sizesOf(await beanbootBuild('size/smallest.js', 'size/built'));

  write('size/app/package.json', '{ "type": "module", "dependencies": { "beanboot": "*" } }');
  write('size/app/application.yaml', 'greeting: hello\n');
  write('size/app/main.js', `import { createApplication } from 'beanboot/boot';\n${APPLICATION}`);
  // The workspace has every starter's library installed. Excluding them prunes as their absence would.
  const exclusions =
    '--set=beanboot.autoconfigure.exclude=aws-dynamodb,aws-s3,aws-sns,aws-sqs,http,kysely,logging,postgres,' +
    'powertools-idempotency,powertools-logger,powertools-metrics,powertools-tracer';
  const application = sizesOf(await beanbootBuild('main.js', 'size/app-built', join(WORK, 'size/app'), [exclusions]));
  return {
    title: 'Bundle size',
    head: ['KB, minified', 'In all', 'Loaded by a healthy start'],
    rows: [
      ['Smallest application, plain esbuild', oneFile, oneFile],
      ['Smallest application, `beanboot build`', all, loaded],
      ['`createApplication()` with a YAML file, `beanboot build`', ...application],
    ],
    goals: [
      { measure: 'Smallest application, in all', value: all, atMost: 48.75, unit: ' KB' },
      { measure: '`createApplication()` with a YAML file', value: application[0], atMost: 87.5, unit: ' KB' },
    ],
  };
}
