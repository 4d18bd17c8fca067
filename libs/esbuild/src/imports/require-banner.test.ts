import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beanboot, node, project } from '@test/project';

test('only a file that may call require is given one', async () => {
  const cwd = project({
    'main.js': `console.log((await import('./old.cjs')).default);`,
    'old.cjs': `module.exports = require('node:path').posix.sep;`,
    'plain.js': `console.log('plain');`,
  });
  expect(await beanboot(['build', 'main.js', 'plain.js'], { cwd })).toMatchObject({ code: 0 });
  expect((await node(['dist/main.mjs'], { cwd })).stdout).toBe('/\n');
  expect(readFileSync(join(cwd, 'dist/plain.mjs'), 'utf8').trim()).toBe('console.log("plain");');
});
