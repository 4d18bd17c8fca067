import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beanboot, node, project } from '@test/project';
import { released, RELEASES } from '@test/releases';

const FILES = {
  'context.js': `import { createContext } from 'beanboot'; export const context = createContext();`,
  'maker.js': `import { createContext } from 'beanboot'; export default () => createContext();`,
  'handlers.js': `import { createContext } from 'beanboot'; import { lambdaHandler } from 'beanboot/lambda';
    export const handler = lambdaHandler(createContext(), [], (event) => { if (event.fail) throw new Error('refused'); return 'hi'; });`,
  'good.json': {},
  'bad.json': { fail: true },
};

test.each(RELEASES)('the command runs a bundle of %s, and asks for a new build to look into it', async (commit) => {
  const root = await released(commit);
  const cwd = project({ ...FILES, 'node_modules/beanboot': { link: root } });
  const entries = ['context', 'maker', 'handlers'];
  const built = await node([join(root, 'dist/cli.js'), 'build', ...entries.map((it) => `${it}.js`)], { cwd });
  expect(built.code, built.stderr).toBe(0);

  expect(await beanboot(['invoke', 'dist/handlers.handler', 'good.json', 'bad.json'], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/"hi"[^]*"errorMessage": "refused"/),
  });
  for (const entry of entries) {
    for (const command of ['check', 'explain']) {
      const { code, stdout, stderr } = await beanboot([command, `dist/${entry}.mjs`], { cwd });
      expect(code).not.toBe(0);
      expect(stdout + stderr, `${command} ${entry}`).toMatch(/another release.*build it again/);
      expect(stdout + stderr).not.toMatch(/^\s+at /m);
    }
  }
});
