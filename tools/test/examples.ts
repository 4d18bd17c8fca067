import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { textOf } from './pages.js';
import { node, REPOSITORY, writeFiles } from './project.js';

const TSX = pathToFileURL(join(REPOSITORY, 'node_modules/tsx/dist/loader.mjs')).href;

/**
 * The code blocks of a page as files. A block is named by a comment on its first line, JSON is `package.json`, and
 * the rest are numbered.
 */
export function examplesOf(page, text = textOf(page)) {
  const blocks = text.matchAll(/^```(ts|js|yaml|json)\n(.*?)^```/gms);
  return Object.fromEntries(
    Array.from(blocks, ([, language, code], at) => [
      language === 'json'
        ? 'package.json'
        : (/^(?:\/\/|#) ([\w/.-]+\.\w+)\n/.exec(code)?.[1] ?? `example-${at}.${language}`),
      code,
    ]),
  );
}

export async function expectToCompile(cwd, options = {}) {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', ...options };
  writeFiles(cwd, { 'tsconfig.json': { compilerOptions, include: ['**/*.ts'] } });
  expect(await node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')], { cwd })).toMatchObject({
    code: 0,
    stdout: '',
  });
}

/** Runs each TypeScript example. What follows a `// →` in it must be in what it prints. */
export async function expectToRun(cwd, examples) {
  for (const [name, code] of Object.entries(examples).filter(([it]) => it.endsWith('.ts'))) {
    const result = await node(['--import', TSX, name], {
      cwd,
      env: { NODE_TEST_CONTEXT: undefined },
    });
    expect(result, `${name}: ${result.stderr}`).toMatchObject({ code: 0 });
    for (const [, expected] of code.matchAll(/\/\/ → (.*)/g)) expect(result.stdout).toContain(expected);
  }
}
