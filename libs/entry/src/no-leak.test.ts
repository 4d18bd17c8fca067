import { format, inspect } from 'node:util';
import {
  advice,
  condition,
  configuration,
  createContext,
  formatReport,
  LifecycleListener,
  processBeans,
  processDefinitions,
  properties,
  run,
  Runner,
  select,
  token,
} from 'beanboot';
import { configFiles } from 'beanboot/boot';
import { lambdaHandler, sqsHandler, streamingHandler } from 'beanboot/lambda';
import { httpAutoConfiguration, httpHandler, Route } from 'beanboot/starters/http';
import { LogDestination, Logger, loggingAutoConfiguration } from 'beanboot/starters/logging';
import { invoke } from 'beanboot/testing';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { folder } from '@test/project';

/** No escaping changes these, so any piece of a secret that gets out has one of them. */
const HEAD = 'Zq7Xw';
const TAIL = 'Vk9Jy';
const awkward = fc.string({ unit: fc.constantFrom(...'"\'`\\/%&=+#?@:$ {}[]*.é€😀\n\t'), minLength: 1, maxLength: 6 });
const secrets = awkward.filter((text) => !text.includes('${')).map((text) => HEAD + text + TAIL);

const ORDINARY = 'orderId';
const file = (name, text) => ({ sources: [configFiles({ root: folder({ [name]: text }) })] });
const propertiesEscaped = (text) => text.replace(/[\\\n\t]/g, (it) => JSON.stringify(it).slice(1, -1));

const SOURCES = {
  option: (secret) => ({ properties: { 'db.password': secret } }),
  argument: (secret) => ({ args: [`--db.password=${secret}`] }),
  variable: (secret) => ({ env: { DB_PASSWORD: secret } }),
  'JSON variable': (secret) => ({ env: { BEANBOOT_APPLICATION_JSON: JSON.stringify({ 'db.password': secret }) } }),
  default: (secret) => ({ defaults: { db: { password: secret } } }),
  'secret source': (pin) => ({
    sources: [{ name: 'vault', secret: true, load: () => ({ pin }) }],
    defaults: { 'db.password': '${pin}' },
  }),
  YAML: (secret) => file('application.yaml', `db.password: ${JSON.stringify(secret)}`),
  JSON: (secret) => file('application.json', JSON.stringify({ db: { password: secret } })),
  properties: (secret) => file('application.properties', `db.password=${propertiesEscaped(secret)}`),
  dotenv: (secret) => file('.env', `DB_PASSWORD='${secret.replaceAll("'", '')}'`),
};

/** Each gives away the secret, beside a word that must stay. */
const THROWN = {
  message: (secret) => new Error(`${ORDINARY} ${secret}`),
  JSON: (secret) => new Error(`${ORDINARY} ${JSON.stringify({ body: JSON.stringify({ secret }) })}`),
  inspected: (secret) => new Error(`${ORDINARY} ${inspect({ secret })}`),
  URL: (secret) => new Error(`${ORDINARY} /?a=${encodeURIComponent(secret)}&${new URLSearchParams({ secret })}`),
  cause: (secret) => new Error(ORDINARY, { cause: new Error('middle', { cause: new Error(secret) }) }),
  aggregate: (secret) => new AggregateError([new Error('first'), new Error(secret)], ORDINARY),
  property: (secret) => Object.assign(new Error(ORDINARY), { config: { auth: [secret] } }),
  text: (secret) => `${ORDINARY} ${secret}`,
  object: (secret) => ({ message: ORDINARY, secret }),
};

const Bean = token('bean');
const HTTP_EVENT = {
  version: '2.0',
  rawPath: '/',
  headers: {},
  requestContext: { domainName: 'localhost', http: { method: 'GET' } },
};
const started = (declare) => (context, fail) => (declare(context, fail), context.refresh());

/** Each point at which a program can fail. `fail` reads the secret and throws. */
const POINTS = {
  source: started((c, fail) => c.import(configuration('a').sources({ name: 'b', load: fail }).define())),
  selector: started((c, fail) => c.import(select(fail))),
  define: started((c, fail) => c.import(configuration('a').define(fail))),
  condition: started((c, fail) => c.bean().when(condition('a', fail)).value(1)),
  'definition processor': started((c, fail) => c.import(processDefinitions(fail))),
  factory: started((c, fail) => c.bean().factory(async () => fail())),
  'factory with advice': started((c, fail) => c.import(advice(inspect)).bean().factory(fail)),
  init: started((c, fail) => c.bean().value(1).init(fail)),
  wrapper: started((c, fail) =>
    c
      .import(processBeans(Bean, () => fail()))
      .bean(Bean)
      .value(1),
  ),
  listener: started((c, fail) => c.bean(LifecycleListener).value(() => fail())),
  schema: started((c, fail) =>
    c.bean().factory([properties('a', { b: { '~standard': { validate: fail } } })], () => 1),
  ),
  'lazy bean': (c, fail) => (c.bean(Bean).lazy().factory(fail), c.refresh().then(() => c.get(Bean))),
  disposer: (c, fail) => (c.bean().value(1).dispose(fail), c.refresh().then(() => c.close())),
  runner: (c, fail) => (c.bean(Runner).value(fail), run(c)),
  handler: (c, fail) => invoke(lambdaHandler(c, [], fail), {}),
  'streaming handler': (c, fail) => invoke(streamingHandler(c, [], fail), {}),
  record: (c, fail) => invoke(sqsHandler(c, [], fail), { Records: [{ messageId: '1' }] }),
  onError: (c, fail) => invoke(sqsHandler(c, [], fail, { onError: fail }), { Records: [{ messageId: '1' }] }),
  route(c, fail) {
    c.import(httpAutoConfiguration)
      .bean(Route)
      .value((app) => app.get('/', () => fail()));
    return invoke(httpHandler(c), HTTP_EVENT);
  },
  async logger(c, fail) {
    c.import(loggingAutoConfiguration).bean(LogDestination).value({ write: console.log });
    const logger = await c.resolve(Logger);
    await Promise.resolve()
      .then(fail)
      .catch((err) => logger.error({ err }, 'failed'));
  },
};

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

/** All that is thrown, returned, logged and reported. */
async function outputOf(options, point, makeThrown) {
  const lines = [];
  for (const level of ['log', 'info', 'warn', 'error'])
    vi.spyOn(console, level).mockImplementation((...args) => lines.push(format(...args)));
  const context = createContext({
    env: {},
    ...options,
    properties: { 'partition-key': ORDINARY, ...options.properties },
  });
  const fail = (given) => {
    const environment = given?.environment ?? context.environment;
    environment.get('partition-key');
    throw makeThrown(environment.get('db.password'));
  };

  const result = await point(context, fail).catch((error) => error);
  const shown = [inspect(result, { depth: 20, showHidden: true }), JSON.stringify(result), result?.stack];
  const report = await context.report();
  await context.close().catch(() => {});
  return [...shown, ...lines, formatReport(report), JSON.stringify(report)].join('\n');
}

test.each(Object.keys(POINTS))('a failing %s gives no secret away, and keeps ordinary words', async (point) => {
  const keyOf = (table) => fc.constantFrom(...Object.keys(table));
  await fc.assert(
    fc.asyncProperty(secrets, keyOf(SOURCES), keyOf(THROWN), async (secret, source, thrown) => {
      const output = await outputOf(SOURCES[source](secret), POINTS[point], THROWN[thrown]);
      expect(output).toContain(ORDINARY);
      expect(output).not.toMatch(new RegExp(`${HEAD}|${TAIL}`));
    }),
    { seed: 20261221, numRuns: 60 },
  );
});
