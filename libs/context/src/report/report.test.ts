import { configuration, createContext, formatReport, onProfile, onProperty, startupTiming, token } from 'beanboot';
import { expect, test, vi } from 'vitest';
import { tick } from '@test/failure';

const Store = token('store');

function declare(options) {
  const context = createContext({ env: {}, ...options });
  const nested = configuration('nested').define((c) => c.bean(token('helper')).value(1));
  context
    .bean(Store)
    .onMissing()
    .named('memory')
    .describe('Keeps nothing')
    .factory(() => 1);
  return context.import(
    configuration('dynamo')
      .when(onProfile('!test'), onProperty('table'))
      .imports(nested)
      .define((c) => c.bean(Store).value(2)),
  );
}

test('the report is plain JSON, and lists what skipped configurations would have provided', async () => {
  const report = await declare().report();
  const notApplied = (name) => [{ condition: 'configuration', match: false, message: `"${name}" is not applied` }];
  expect(JSON.parse(JSON.stringify(report))).toStrictEqual(report);
  expect(report).toStrictEqual({
    configurations: [
      {
        name: 'dynamo',
        status: 'skipped',
        origin: 'application',
        outcomes: [
          { condition: 'onProfile(!test)', match: true, message: 'the active profiles (default) match !test' },
          { condition: 'onProperty(table)', match: false, message: 'property table is not set' },
        ],
      },
      { name: 'nested', status: 'skipped', origin: 'application', outcomes: notApplied('dynamo') },
    ],
    beans: [
      {
        name: 'memory',
        types: ['store'],
        source: 'application',
        status: 'registered',
        outcomes: [{ condition: 'onMissing(store)', match: true, message: 'no other bean provides store' }],
      },
      { name: 'store', types: ['store'], source: 'dynamo', status: 'skipped', outcomes: notApplied('dynamo') },
      { name: 'helper', types: ['helper'], source: 'nested', status: 'skipped', outcomes: notApplied('nested') },
    ],
    problems: [],
  });
});

test('report and explain run no factory', async () => {
  const context = createContext();
  const create = vi.fn();
  context.bean(Store).factory(create);
  await Promise.all([context.report(), context.explain(Store)]);
  expect(create).not.toHaveBeenCalled();
});

test('explain says which bean a type gives, and why the others were passed over', async () => {
  const context = declare();
  expect(await context.explain(Store)).toBe(
    [
      'store is provided by memory in the application: the only one registered.',
      '  memory in the application: registered (singleton)',
      '    Keeps nothing',
      '    + onMissing(store): no other bean provides store',
      '  store in "dynamo": skipped, because property table is not set',
    ].join('\n'),
  );
  expect(await context.explain('helper')).toMatch(/No bean provides helper. Set TABLE/);
  expect(await context.explain('memory')).toContain('Keeps nothing');
  expect(await context.explain('memroy')).toContain('Did you mean memory?');
});

const AS_TEXT = `Configurations
  dynamo: skipped (from application)
    + onProfile(!test): the active profiles (default) match !test
    - onProperty(table): property table is not set
  nested: skipped (from application)
    - configuration: "dynamo" is not applied

Registered beans
  memory (application)
    + onMissing(store): no other bean provides store

Skipped beans
  store (dynamo)
    - configuration: "dynamo" is not applied
  helper (nested)
    - configuration: "nested" is not applied`;

test('a report is formatted with a mark and a reason for each decision', async () => {
  expect(formatReport(await declare().report())).toBe(AS_TEXT);
});

test.each([
  { asked: 'by a variable', options: { env: { BEANBOOT_DEBUG: 'true' } }, printed: [AS_TEXT] },
  { asked: 'by an argument', options: { args: ['--beanboot.debug'] }, printed: [AS_TEXT] },
  { asked: 'by nobody', options: {}, printed: [] },
])('the report is printed at the start only if asked for: $asked', async ({ options, printed }) => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await declare(options).refresh();
  expect(log.mock.calls.flat()).toEqual(printed);
  log.mockRestore();
});

test('timing lists the stages, each bean and the critical path', async () => {
  const [Fast, Slow, Top] = ['fast', 'slow', 'top'].map(token);
  class Plain {}
  const context = createContext({ timing: startupTiming() });
  context.bean(Fast).value(1);
  context.bean().class(Plain);
  context
    .bean(Slow)
    .factory(() => 1)
    .init(() => tick(100));
  context.bean(Top).factory([Fast, Slow, Plain], () => 1);
  await context.refresh();
  const report = await context.report();
  expect(report.timing.stages.map(({ name }) => name)).toEqual([
    'environment',
    'imports',
    'conditions',
    'wiring',
    'build',
  ]);
  expect(report.timing.beans[0].name).toBe('slow');
  expect(report.timing.criticalPath).toEqual(['slow', 'top']);
  expect(context.get(Plain).constructor).toBe(Plain);
  expect(formatReport(report)).toContain('Critical path\n  slow -> top');
});
