import { join } from 'node:path';
import * as beanboot from 'beanboot';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder } from '@test/project';
import { tally } from '@test/tables';

const {
  allOf,
  anyOf,
  condition,
  configuration,
  createContext,
  noneOf,
  onBean,
  onBeans,
  onMissing,
  onMissingModule,
  onModule,
} = beanboot;
const { onNodeVersion, onPlatform, onProfile, onProperty, onResource, onSingleCandidate, token } = beanboot;

const Probe = token('probe');

async function judge(conditions, options = {}, declare = () => {}) {
  const context = createContext({ env: {}, ...options });
  context
    .bean(Probe)
    .tag('probing')
    .when(...[conditions].flat())
    .value(1);
  declare(context);
  const { beans, problems } = await context.report();
  return { holds: beans[0].status === 'registered', outcomes: beans[0].outcomes, problem: problems[0] };
}
const holds = async (...args) => {
  const { holds, problem } = await judge(...args);
  return problem?.code ?? holds;
};

test('a plain function is a condition, and sees the environment and its subject', async () => {
  let seen;
  const isEu = ({ environment, subject }) => ((seen = subject), environment.get('region') === 'eu');
  expect((await judge(isEu, { properties: { region: 'eu' } })).outcomes).toEqual([
    { condition: 'isEu', match: true, message: 'isEu returned true' },
  ]);
  expect(seen).toEqual({ name: 'probe', tags: ['probing'] });
});

test('a custom condition has its own label and reason', async () => {
  const weekday = condition('onWeekday', () => ({ match: false, message: 'it is Sunday' }));
  expect((await judge(weekday)).outcomes).toEqual([{ condition: 'onWeekday', match: false, message: 'it is Sunday' }]);
});

test('conditions stop at the first that fails, and each is evaluated once', async () => {
  const calls = [];
  const noting = (name, result) => () => (calls.push(name), result);
  await judge([anyOf(noting('a', true), onBean(token('x'))), noting('b', true)]);
  await judge([noting('c', false), noting('d', true)]);
  expect(calls).toEqual(['b', 'a', 'c']);
});

test.each([
  {
    situation: 'throws',
    invalid: () => {
      throw new Error('boom');
    },
    pattern: /boom/,
  },
  { situation: 'returns a promise', invalid: async () => Promise.reject(new Error('late')), pattern: /a promise/ },
  { situation: 'returns text', invalid: () => 'yes', pattern: /returned string/ },
  { situation: 'is undefined', invalid: undefined, pattern: /probe/ },
  { situation: 'asks about undefined', invalid: onBean(undefined), pattern: /circular import/ },
  {
    situation: 'searches ancestors that are not there',
    invalid: onBean({ types: [Probe], search: 'ancestors' }),
    pattern: /parent/,
  },
  { situation: 'names no key', invalid: onProperty([]), pattern: /lacks a key/ },
  { situation: 'names no path', invalid: onResource(), pattern: /lacks a path/ },
  { situation: 'names no profile', invalid: onProfile(), pattern: /at least one/ },
  { situation: 'names an unknown platform', invalid: onPlatform('heroku'), pattern: /lambda, ecs/ },
  { situation: 'has a bad range', invalid: onNodeVersion('latest'), pattern: /no version range/ },
  { situation: 'names a path as a module', invalid: onModule('./here.js'), pattern: /package names/ },
  {
    situation: 'throws inside onBeans',
    invalid: onBeans(Probe, () => {
      throw new Error('boom');
    }),
    pattern: /boom/,
  },
  {
    situation: 'throws inside a composite',
    invalid: noneOf(() => {
      throw new Error('boom');
    }),
    pattern: /boom/,
  },
])('a condition that $situation is INVALID_CONDITION and names its subject', async ({ invalid, pattern }) => {
  const { problem } = await judge([invalid]);
  expect(problem.code).toBe('INVALID_CONDITION');
  expect(problem.message).toContain('on probe');
  expect(problem.message).toMatch(pattern);
});

test('an empty bean condition on a configuration is invalid', async () => {
  const { problem } = await judge([], {}, (c) => c.import(configuration('empty').onMissing().define()));
  expect(problem).toMatchObject({ code: 'INVALID_CONDITION', message: expect.stringContaining('on empty') });
});

test('the reason of onProperty never shows the value', async () => {
  const { outcomes } = await judge(onProperty('mode', { havingValue: 'red' }), { env: { MODE: 'purple' } });
  expect(outcomes[0].message).toBe('property mode is not red (variable MODE)');
});

test('composites nest, hold bean conditions, and give every reason', async () => {
  const A = token('a');
  const B = token('b');
  const { holds: held, outcomes } = await judge(
    allOf(anyOf(onBean(A), onBean(B)), noneOf(onProperty('off'), onMissing(B))),
    {},
    (c) => c.bean(B).value(1),
  );
  expect(held).toBe(true);
  expect(outcomes[0].message).toMatch(/2 of 2.*no other bean provides a; b is provided.*property off is not set/);
  expect(await holds(allOf())).toBe(true);
  expect(await holds(anyOf())).toBe(false);
  expect(await holds(noneOf())).toBe(true);
});

test('onBeans gets the registered definitions, wherever they are declared', async () => {
  const Store = token('store');
  let seen;
  await judge(
    onBeans(Store, (found) => !!(seen = found)),
    {},
    (c) => {
      c.bean(Store).named('late').onBean(Store).primary().tag('t').value(1);
      c.bean(Store)
        .when(() => false)
        .value(2);
      c.bean(Store).value(3);
    },
  );
  expect(seen).toEqual([
    { name: 'late', types: [Store], tags: ['t'], primary: true, fallback: false },
    { name: 'store', types: [Store], tags: [], primary: false, fallback: false },
  ]);
});

test('onModule looks from the root, counts import-only packages, and loads none', async () => {
  const top = folder({
    'node_modules/@scope/esm/package.json': {
      exports: { '.': { import: './i.js' }, './part/*': './*.js', './part/hidden': null },
    },
    'node_modules/@scope/esm/i.js': 'throw new Error("loaded")',
    'app/node_modules/old/package.json': {},
    'app/node_modules/old/lib.js': '',
    'app/node_modules/leftover/readme': '',
  });
  const root = join(top, 'app');
  const ids = [
    '@scope/esm',
    '@scope/esm/part/x',
    'old',
    'old/lib',
    'node:fs',
    '@scope/esm/other',
    '@scope/esm/part/hidden',
    'leftover',
    'vitest',
  ];
  expect(await Promise.all(ids.map((id) => holds(onModule(id), { root })))).toEqual([
    true,
    true,
    true,
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(await holds(onModule('old', 'absent'), { root })).toBe(false);
  expect(await holds(onMissingModule('old', 'absent'), { root })).toBe(false);
  expect(await holds(onMissingModule('absent'), { env: { LAMBDA_TASK_ROOT: root } })).toBe(true);
  expect(await holds(onModule('old'), { env: { LAMBDA_TASK_ROOT: root } })).toBe(true);
});

test('onResource needs every path, and fills placeholders leniently', async () => {
  const options = { root: folder({ 'certs/a.pem': '' }), properties: { name: 'a' } };
  expect(await holds(onResource('certs', 'file:certs/${name}.pem'), options)).toBe(true);
  expect(await holds(onResource('certs', 'certs/${unknown}.pem'), options)).toBe(false);
});

test('onNodeVersion reads ranges as engines does', async () => {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const inside = [
    `>=${major}`,
    `<=${major}`,
    `${major}.x`,
    `^${major}.0.0`,
    `~${major}.${minor}`,
    `>= 1 <${major + 1}`,
    `1 || ${major}`,
    `1 - ${major}`,
    '*',
  ];
  const outside = [
    `>${major}`,
    `<${major}`,
    `^${major - 1}`,
    `^${major}.${minor + 1}`,
    `>=1 <${major}`,
    `${major + 1}`,
  ];
  for (const range of inside) expect(await holds(onNodeVersion(range)), range).toBe(true);
  for (const range of outside) expect(await holds(onNodeVersion(range)), range).toBe(false);
});

test.each([
  { platform: 'lambda', env: { AWS_LAMBDA_FUNCTION_NAME: 'f' } },
  { platform: 'ecs', env: { AWS_EXECUTION_ENV: 'AWS_ECS_FARGATE' } },
  { platform: 'kubernetes', env: { DB_SERVICE_HOST: 'h', DB_SERVICE_PORT: '1' } },
  { platform: 'local', env: { DB_SERVICE_HOST: 'h' } },
  { platform: 'local', env: { AWS_LAMBDA_FUNCTION_NAME: 'f', BEANBOOT_MAIN_CLOUD_PLATFORM: 'none' } },
  { platform: 'ecs', env: { AWS_LAMBDA_FUNCTION_NAME: 'f', BEANBOOT_MAIN_CLOUD_PLATFORM: 'ECS' } },
])('the platform is $platform with $env', async ({ platform, env }) => {
  for (const name of ['lambda', 'ecs', 'kubernetes', 'local'])
    expect(await holds(onPlatform(name), { env })).toBe(name === platform);
});

test.each([
  { what: 'a profile expression', conditionOf: onProfile, fault: /profile expression/ },
  { what: 'a version range', conditionOf: onNodeVersion, fault: /no version range/ },
])('any text as $what gives a verdict or a fault', async ({ conditionOf, fault }) => {
  const outcomes = tally();
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...'ab !&|()2.x^~<>=-*'), maxLength: 6 }), async (text) => {
      const { problem } = await judge(conditionOf(text));
      if (problem) expect(problem.message).toMatch(fault);
      outcomes.count(!problem);
    }),
    { seed: 1, numRuns: 400 },
  );
  outcomes.expectBoth(10);
});

test('any well-formed profile expression holds just when its logic does', () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom({ text: 'on', isTrue: true }, { text: 'off', isTrue: false }),
      tie('expression').map(({ text, isTrue }) => ({ text: `!(${text})`, isTrue: !isTrue })),
      fc.tuple(tie('expression'), fc.constantFrom('&', '|'), tie('expression')).map(([left, sign, right]) => ({
        text: `(${left.text} ${sign} ${right.text})`,
        isTrue: sign === '&' ? left.isTrue && right.isTrue : left.isTrue || right.isTrue,
      })),
    ),
  }));
  return fc.assert(
    fc.asyncProperty(expression, async ({ text, isTrue }) => {
      expect(await holds(onProfile(text), { profiles: ['on'] })).toBe(isTrue);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a profile expression that nests too deep is refused', async () => {
  expect(await holds(onProfile('('.repeat(100_000)))).toBe('LIMIT_EXCEEDED');
});

test.each([
  { where: 'parent', single: true },
  { where: 'grandparent', single: false },
])(
  'of two ancestors with one name, the nearer counts as a candidate: primary in the $where',
  async ({ where, single }) => {
    const Store = token('store');
    const grandparent = createContext();
    const parent = createContext({ parent: grandparent });
    const child = createContext({ parent });
    const namesakes = {
      grandparent: grandparent.bean(Store).named('main').value('far'),
      parent: parent.bean(Store).named('main').value('near'),
    };
    namesakes[where].primary();
    parent.bean(Store).named('other').value('other');
    child.bean(Probe).when(onSingleCandidate(Store)).value(1);
    for (const context of [grandparent, parent, child]) await context.refresh();

    expect(child.has(Probe)).toBe(single);
    if (single) expect(child.get(Store)).toBe('near');
    else expect(() => child.get(Store)).toThrow(expect.objectContaining({ code: 'AMBIGUOUS_BEAN' }));
  },
);

test('the remedy for a property that an option has switched off is no variable, which would lose to it', async () => {
  const Mail = token('mail');
  const context = createContext({ env: {}, properties: { 'mail.on': false } });
  context.bean(Mail).when(onProperty('mail.on')).value(1);
  expect(await context.explain(Mail)).toContain('Set mail.on in properties');
});
