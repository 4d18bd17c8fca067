import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { pages, textOf } from './pages.js';
import { node, REPOSITORY } from './project.js';

test('every link leads to a file and a heading that exist, and the README lists every page', () => {
  const headingsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, it]) =>
      it
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    Array.from(textOf(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)).flatMap(([link, file, heading]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(REPOSITORY, target)) && (!heading || headingsOf(target).includes(heading))
        ? []
        : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('the page on errors has every code', () => {
  const codes = /type ErrorCode = (.*);/.exec(textOf('api.md'))[1].match(/\w+/g);
  expect(Array.from(textOf('docs/errors.md').matchAll(/^\| `(\w+)`/gm), ([, code]) => code)).toEqual(codes);
});

test('the settings reference is as the code would write it', async () => {
  expect(await node(['tools/settings-reference.mjs', '--check'], { cwd: REPOSITORY })).toMatchObject({
    code: 0,
    stderr: '',
  });
});

test('the settings reference has each prefix that a starter binds', () => {
  const starters = 'libs/starters/src';
  const prefixes = readdirSync(join(REPOSITORY, starters), { recursive: true })
    .filter((name) => /(?<!\.test)\.ts$/.test(name))
    .flatMap((name) =>
      Array.from(textOf(`${starters}/${name}`).matchAll(/\bproperties\('([\w.-]+)'/g), ([, it]) => it),
    );
  expect(prefixes).toContain('postgres');
  expect(prefixes.filter((prefix) => !textOf('docs/settings-reference.md').includes(`| \`${prefix}.`))).toEqual([]);
});
