import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { beanboot, folder } from '@test/project';

test('the project is named after its folder, and depends on a copy of this beanboot', async () => {
  const cwd = folder();
  const { stdout } = await beanboot(['init', "a/2 Café's"], { cwd });
  const read = (path) => readFileSync(join(cwd, "a/2 Café's", path), 'utf8');
  const { name, dependencies } = JSON.parse(read('package.json'));
  expect(name).toBe('2-cafe-s');
  expect(read('README.md')).toMatch(/^# 2-cafe-s\n/);
  expect(read('stack.ts')).toContain("'service-2-cafe-s'");
  expect(read(dependencies.beanboot.replace('file:', '')).length).toBeGreaterThan(100_000);
  expect(stdout).toContain(String.raw`cd 'a/2 Café'\''s'`);
});

test.each([
  { what: 'a file of the same name', files: { 'package.json': 'mine' }, named: 'package.json' },
  { what: 'a file where a folder is to be', files: { src: 'mine' }, named: 'src' },
  { what: 'a link that leads nowhere', files: { 'stack.ts': { link: 'gone' } }, named: 'stack.ts' },
])('with $what in the way, nothing is written', async ({ files, named }) => {
  const cwd = folder(files);
  expect(await beanboot(['init', '.'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`move ${named}.`),
  });
  expect(readdirSync(cwd)).toEqual([named]);
});

test("a new repository's README and .gitignore stay as they are", async () => {
  const cwd = folder({ 'README.md': 'mine', '.gitignore': '' });
  expect(await beanboot(['init', '.'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/README.md and .gitignore stayed.\nSee that git ignores .env/),
  });
  expect(readFileSync(join(cwd, 'README.md'), 'utf8')).toBe('mine');
  expect(readdirSync(cwd)).toContain('package.json');
});
