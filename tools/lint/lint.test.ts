import { join } from 'node:path';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { folder, REPOSITORY } from '@test/project';
import { noCircles } from './circles.mjs';
import { noContextCasts } from './context-casts.mjs';

async function complaintsAbout(files) {
  const cwd = folder(files);
  const overrideConfig = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { own: { rules: { noCircles, noContextCasts } } },
    rules: { 'own/noCircles': 'error', 'own/noContextCasts': 'error' },
  };
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles(join(cwd, 'src'));
  return results.flatMap(({ messages }) => messages.map(({ message }) => message));
}

test('a circle of folders is refused, though it is of types alone and no file is in a circle', async () => {
  const complaints = await complaintsAbout({
    'src/a/one.ts': `import type { B } from '../b/one.js';`,
    'src/a/two.ts': '',
    'src/b/one.ts': '',
    'src/b/two.ts': `export type { A } from '../a/two.js';`,
  });
  expect(complaints).toEqual([expect.stringContaining('a/ → b/ → a/'), expect.stringContaining('b/ → a/ → b/')]);
});

test('a circle of files is refused', async () => {
  const files = { 'src/a/one.ts': `import './two.js';`, 'src/a/two.ts': `import('./one.js');` };
  expect(await complaintsAbout(files)).toHaveLength(2);
});

test.each([
  { code: '(app: Context) => app as Inside', count: 1 },
  { code: '(options) => options.parent as unknown as Inside', count: 1 },
  { code: 'createContext() as Inside', count: 1 },
  { code: '(context: LambdaContext) => context as Partial<LambdaContext>', count: 0 },
])('$code has $count casts of a context', async ({ code, count }) => {
  expect(await complaintsAbout({ 'src/a.ts': code })).toHaveLength(count);
});

test.each([
  { file: 'libs/starters/src/own.ts', code: "export { shared } from '#environment';", message: 'only public entries' },
  { file: 'libs/starters/src/own.ts', code: "import type { Call } from '#lambda';", message: 'only public entries' },
  { file: 'libs/starters/src/own.ts', code: "await import('#context');", message: 'only public entries' },
  { file: 'libs/lambda/src/pipeline/unit.ts', code: "import '../runtime/host.js';", message: 'only earlier ones' },
  {
    file: 'libs/lambda/src/steps/validation/payload.ts',
    code: "import '../../handlers/response-stream.js';",
    message: 'only earlier ones',
  },
])('$file may not have $code', async ({ file, code, message }) => {
  // That rule needs nx's graph.
  const overrideConfig = { rules: { '@nx/enforce-module-boundaries': 'off' } };
  const [{ messages }] = await new ESLint({ cwd: REPOSITORY, overrideConfig }).lintText(code, { filePath: file });
  expect(messages.map((it) => it.message)).toContainEqual(expect.stringContaining(message));
});
