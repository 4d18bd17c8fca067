import { createApplication } from 'beanboot/boot';
import { expect, test } from 'vitest';
import { folder, project } from '@test/project';
import { starter } from '@test/starters';

async function reportOf(root, options) {
  const { configurations, notes, problems } = await createApplication({ root, env: {}, ...options }).report();
  return {
    applied: configurations
      .filter(({ status }) => status === 'applied')
      .map(({ name, origin }) => `${name} from ${origin}`),
    notes,
    problems,
  };
}

const direct = { invites: ['invited'], dependencies: ['invited', 'library'] };
const library = { dependencies: { indirect: '*' } };
const LAYOUTS = {
  npm: {
    ...starter('node_modules/@acme/direct', 'direct', direct),
    ...starter('node_modules/@acme/direct/node_modules/invited', 'invited'),
    'node_modules/library/package.json': library,
    ...starter('node_modules/indirect', 'indirect'),
  },
  pnpm: {
    ...starter('node_modules/.pnpm/d/node_modules/@acme/direct', 'direct', direct),
    ...starter('node_modules/.pnpm/i/node_modules/invited', 'invited'),
    'node_modules/.pnpm/l/node_modules/library/package.json': library,
    ...starter('node_modules/.pnpm/x/node_modules/indirect', 'indirect'),
    'node_modules/@acme/direct': { link: 'node_modules/.pnpm/d/node_modules/@acme/direct' },
    'node_modules/.pnpm/d/node_modules/invited': { link: 'node_modules/.pnpm/i/node_modules/invited' },
    'node_modules/.pnpm/d/node_modules/library': { link: 'node_modules/.pnpm/l/node_modules/library' },
    'node_modules/.pnpm/l/node_modules/indirect': { link: 'node_modules/.pnpm/x/node_modules/indirect' },
  },
};

test.each(Object.keys(LAYOUTS))(
  'under %s, direct and invited starters apply, and an indirect one stays off',
  async (layout) => {
    expect(await reportOf(project(LAYOUTS[layout], ['@acme/direct']))).toEqual({
      applied: ['direct from @acme/direct', 'invited from @acme/direct > invited'],
      notes: [expect.stringContaining('indirect is off: it came through @acme/direct > library > indirect')],
      problems: [],
    });
  },
);

test('starters that invite each other load once, and can be excluded or switched off', async () => {
  const root = project(
    { ...starter('node_modules/a', 'a', { invites: ['b'] }), ...starter('node_modules/b', 'b', { invites: ['a'] }) },
    ['a'],
  );
  expect((await reportOf(root)).applied).toEqual(['a from a', 'b from a > b']);
  expect((await reportOf(root, { exclude: ['a'] })).applied).toEqual(['b from a > b']);
  expect((await reportOf(root, { env: { BEANBOOT_AUTOCONFIGURE_ENABLED: 'false' } })).applied).toEqual([]);
});

test('what could not be looked at is noted', async () => {
  expect((await reportOf(folder())).notes).toEqual([expect.stringContaining('no package.json')]);
  expect((await reportOf(project({}, ['absent']))).notes).toEqual([expect.stringContaining('absent is not installed')]);
});

test.each([
  { manifest: '{ not json', text: 'cannot be read' },
  { manifest: { beanboot: ['./auto.js'] }, text: 'write {' },
  { manifest: { beanboot: { autoConfigurations: './auto.js' } }, text: 'list of strings' },
  { manifest: { beanboot: { autoConfiguration: ['./auto.js'] } }, text: 'Did you mean autoConfigurations?' },
  { manifest: { beanboot: { autoConfigurations: ['../other/auto.js'] } }, text: 'outside the package' },
  { manifest: { beanboot: { autoConfigurations: ['./gone.js'] } }, text: 'failed to load' },
  { manifest: { beanboot: { autoConfigurations: ['./plain.mjs'] } }, text: 'no auto-configuration' },
  { manifest: { beanboot: { starters: ['gone'] } }, text: 'gone, which is not installed' },
])('a broken manifest names its package: $text', async ({ manifest, text }) => {
  const { problems } = await reportOf(
    project({ 'node_modules/bad/package.json': manifest, 'node_modules/bad/plain.mjs': 'export default {}' }, ['bad']),
  );
  expect(problems).toEqual([{ code: 'INVALID_SOURCE', message: expect.stringMatching(/^Package bad /) }]);
  expect(problems[0].message).toContain(text);
});
