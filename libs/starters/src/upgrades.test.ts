// What a program had for itself stays its own when a later release brings something of the same name.
import { autoConfiguration, createContext, prop, properties, token } from 'beanboot';
import { createApplication } from 'beanboot/boot';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { PowertoolsLogger } from 'beanboot/starters/powertools';
import { expect, test } from 'vitest';
import { bundled } from '@test/bundles';
import { failureOf } from '@test/failure';
import { project, projectWith } from '@test/project';
import { warnings } from '@test/warnings';

const Log = token('log');
const own = autoConfiguration('powertools-logger').define((c) => c.bean(Log).value('mine'));

test.each([
  { how: 'is imported', imported: own },
  { how: 'turns up inside another', imported: autoConfiguration('outer').define((c) => c.import(own)) },
])('a built-in starter gives way to an auto-configuration of its name that $how, and says so', async ({ imported }) => {
  const context = createApplication({ env: {}, root: projectWith(['@aws-lambda-powertools/logger']) }).import(imported);
  expect(await context.resolve(Log)).toBe('mine');
  expect(context.has(PowertoolsLogger)).toBe(false);
  expect(await context.explain(PowertoolsLogger)).toMatch(/another auto-configuration has (its|that) name/);
});

test('so does its stub in a bundle, even if both begin with the same condition', async () => {
  const main = `import { autoConfiguration, onMissingModule, token } from 'beanboot'; import { createApplication } from 'beanboot/boot';
    const Log = token('log');
    const own = autoConfiguration('powertools-logger').when(onMissingModule('absent')).define((c) => c.bean(Log).value('mine'));
    console.log(JSON.stringify(await createApplication().import(own).resolve(Log)));`;
  expect(await (await bundled(project({ 'main.js': main }))).run()).toBe('mine');
});

test('one that is imported by hand still clashes', async () => {
  const context = createContext().import(postgresAutoConfiguration, autoConfiguration('postgres').define());
  expect((await failureOf(context.refresh())).code).toBe('DUPLICATE_NAME');
});

const DATABASE_URL = 'postgres://app:pw12345@127.0.0.1:9/shop?sslmode=no-verify';

test.each([
  ['POSTGRES_SSL', 'disable'],
  ['POSTGRES_IAM', 'some-role'],
  ['POSTGRES_PORT', '5432:5432'],
  ['POSTGRES_WAIT_TIMEOUT', 'for ever'],
])("beside a URL, %s=%s is left to the program's own code, with a warning", async (name, value) => {
  const warned = warnings();
  await using context = createContext({ env: { DATABASE_URL, [name]: value } }).import(postgresAutoConfiguration);
  expect((await context.resolve(Pool)).options.connectionString).toBe(DATABASE_URL);
  expect(warned()).toEqual([expect.stringMatching(new RegExp(`${name}.*It is ignored`))]);
});

test('the program can bind such a key itself, and without a URL it is a fault', async () => {
  warnings();
  const start = (env) => createContext({ env: { ...env, POSTGRES_SSL: 'require' } }).import(postgresAutoConfiguration);
  expect(await start({ DATABASE_URL }).resolve(properties('postgres', { ssl: prop.string() }))).toEqual({
    ssl: 'require',
  });
  expect((await failureOf(start({ POSTGRES_HOST: 'db' }).refresh())).code).toBe('INVALID_PROPERTY');
});
