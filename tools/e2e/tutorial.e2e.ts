// Follows the tutorial as a reader would: from the packed package, through init and dev, to the synth.
import { readFileSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual, stripVTControlCharacters } from 'node:util';
import { expect, inject, test } from 'vitest';
import { startDev } from '@test/dev-server';
import { textOf } from '@test/pages';
import { execute, folder, writeFiles } from '@test/project';
import { releasedPages } from '@test/releases';
import { withInstallCache } from './install-cache.js';
import { installed, succeed } from './install.js';

const PAGE = 'docs/tutorial.md';
const blocksOf = (page) =>
  Array.from(page.matchAll(/^```(\w+)\n(.*?)^```/gms), ([, language, text]) => ({ language, text }));

/** Today's, and that of each release whose steps differ. */
const tutorials = [{ commit: 'today', text: textOf(PAGE) }, ...releasedPages().filter(({ page }) => page === PAGE)]
  .map(({ commit, text }) => ({ commit, blocks: blocksOf(text) }))
  .filter(({ blocks }, at, all) => all.findIndex((it) => isDeepStrictEqual(it.blocks, blocks)) === at);

/** The CDK's command is to ask nobody anything, and the service is to have no address for DynamoDB. */
const QUIET = {
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  CDK_NOTICES: 'false',
  CDK_DISABLE_VERSION_CHECK: 'true',
  NO_COLOR: '1',
};
const NO_ADDRESS = { AWS_ENDPOINT_URL: undefined };

/** The file that a block is for, and its text once the block is in it. */
function edited(cwd, text) {
  const [, path, place, code] = /^(?:\/\/|#) ([\w./]+)(?:, (.*))?\n([^]*)/.exec(text) ?? [];
  if (!place) return path && { [path]: code };
  const isImport = (line) => line.startsWith('import ');
  const added = code.trimEnd().split('\n');
  const lines = readFileSync(join(cwd, path), 'utf8').trimEnd().split('\n');
  const [how, start] = place.split(' the line: ');
  const at = how === 'at the end' ? lines.length : lines.findIndex((line) => line.trimStart().startsWith(start));
  expect(at, `${path} has no line that starts with ${start}`).not.toBe(-1);
  lines.splice(at, how === 'in place of' ? 1 : 0, ...added.filter((line) => !isImport(line)));
  return { [path]: `${[...added.filter(isImport), ...lines].join('\n')}\n` };
}

/** The lines must come in this order, with `...` for anything. */
function patternOf(lines) {
  const escaped = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(
    lines
      .filter((line) => line !== '...')
      .map((line) => line.trim().split('...').map(escaped).join('.*'))
      .join('[^]*'),
  );
}

test.each(tutorials)('each step of the tutorial of $commit does what it says', async ({ blocks }) => {
  let cwd = join(folder(), 'beanboot');
  renameSync(await installed([inject('tarball')]), cwd);
  let dev;

  async function perform(command) {
    if (command.startsWith('cd ')) return void (cwd = resolve(cwd, command.slice(3)));
    if (command === 'npm run dev') {
      dev = await startDev(cwd, { command: ['npm', 'run', 'dev', '--'], env: NO_ADDRESS });
      return dev.output().replaceAll(dev.url, 'http://127.0.0.1:3000');
    }
    const local = dev ? command.replace('http://127.0.0.1:3000', dev.url) : command;
    const env = { ...QUIET, ...(command === 'npm test' && NO_ADDRESS) };
    const run = () => execute('sh', ['-c', local], { cwd, env });
    const { code, stdout, stderr } = await (command === 'npm install' ? withInstallCache(cwd, [], run) : run());
    expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
    return stripVTControlCharacters(stdout);
  }

  for (const { language, text } of blocks) {
    if (language === 'console') {
      for (const [command, ...lines] of text
        .split(/^\$ /m)
        .slice(1)
        .map((it) => it.trim().split('\n')))
        expect.soft((await perform(command)) ?? '', command).toMatch(patternOf(lines));
      continue;
    }
    const files = edited(cwd, text);
    if (!files) expect(text).toBe('npm run deploy\n');
    else if (Object.keys(files)[0].endsWith('.test.ts')) writeFiles(cwd, files);
    else {
      await dev.save(files);
      // That start may have been for an install. A request waits for one that has begun.
      await sleep(300);
    }
  }

  const { Resources } = JSON.parse(readFileSync(join(cwd, 'cdk.out/hello.template.json'), 'utf8'));
  const functions = Object.values(Resources).filter(({ Type }) => Type === 'AWS::Lambda::Function');
  expect(functions.map(({ Properties }) => Properties.Handler)).toEqual(['handlers.http', 'handlers.queue']);
});

test('a new project passes its test, builds and synthesizes as it is, and its schema is up to date', async () => {
  const cwd = join(folder(), 'new service');
  await succeed('npx', ['beanboot', 'init', cwd], await installed([inject('tarball')]));
  const schema = () => readFileSync(join(cwd, 'application.schema.json'), 'utf8');
  const written = schema();
  await withInstallCache(cwd, [], () => succeed('npm', ['install'], cwd, { env: QUIET }));
  for (const args of [['test'], ['run', 'build'], ['run', 'synth'], ['run', 'schema']])
    await succeed('npm', args, cwd, { env: QUIET });
  expect(schema()).toBe(written);
});
