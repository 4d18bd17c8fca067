import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { project } from '@test/project';

/** An alarm, a fifth above what the smallest application weighs in bytes: in all, and what a healthy start loads. */
const ALARM = { all: 86_500, loaded: 73_500 };

async function bundle(source) {
  const options = {
    bundle: true,
    minify: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    outdir: 'out',
    write: false,
  };
  const { outputFiles } = await build({
    ...options,
    absWorkingDir: project({ 'main.js': source }),
    entryPoints: ['main.js'],
  });
  return {
    main: outputFiles.find(({ path }) => path.endsWith('main.js')).text,
    files: outputFiles.map(({ text }) => text),
  };
}

const SMALLEST = `import { createContext, token } from 'beanboot';
  const Greeting = token('greeting'), context = createContext();
  context.bean(Greeting).value('hello');
  await context.refresh();
  console.log(context.get(Greeting));`;

test('the smallest application has not grown by a fifth, and loads one file', async () => {
  const { main, files } = await bundle(SMALLEST);
  expect(main.length).toBeLessThan(ALARM.loaded);
  expect(files.join('').length).toBeLessThan(ALARM.all);
  expect(files).toHaveLength(2);
  expect(main).not.toMatch(/\bfrom ?"|Registered beans|no bean provides it/);
});

test('an application carries no feature that it does not use', async () => {
  const features = [
    /a duration, such as/,
    /profile expression/,
    /ORDER_CYCLE/,
    /SIGTERM/,
    /performance\.now/,
    /package\.json/,
  ];
  const everything = (await bundle(`export * from 'beanboot';`)).files.join('');
  const smallest = (await bundle(SMALLEST)).files.join('');
  expect(features.filter((feature) => !feature.test(everything) || feature.test(smallest))).toEqual([]);
});

test('the entry has no dependency, no static node: import and no top-level await', async () => {
  const root = project({ 'main.js': `export * from 'beanboot';` });
  // A neutral platform resolves no built-in, and CommonJS allows no top-level await.
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['main.js'],
    bundle: true,
    platform: 'neutral',
    format: 'cjs',
    write: false,
    metafile: true,
    logLevel: 'error',
  });
  expect(
    Object.keys(metafile.inputs).filter(
      (path) => !/\/dist\/(chunks\/)?[\w-]+\.js$/.test(path) || /node_modules\/(?!beanboot)/.test(path),
    ),
  ).toEqual(['main.js']);
});
