import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { startDev } from '@test/dev-server';
import { beanboot, project, projectWith } from '@test/project';

const withHandlers = (code, files = {}) => project({ 'src/handlers.ts': code, ...files });
const ECHO = 'export const handler = async (event) => event;';
const REPLY = 'export const handler = async (event) => JSON.parse(event.body);';
const json = (body) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

describe('HTTP', () => {
  test('a request becomes the event of a function URL', async () => {
    const dev = await startDev(withHandlers(ECHO));
    const text = await dev.text('/a%20b?x=1&x=2&y=%26', {
      ...json('é'),
      headers: { cookie: 'a=1; b=2', mark: Buffer.from('é✓').toString('latin1'), 'content-type': 'application/json' },
    });
    expect(JSON.parse(text)).toMatchObject({
      version: '2.0',
      rawPath: '/a%20b',
      rawQueryString: 'x=1&x=2&y=%26',
      queryStringParameters: { x: '1,2', y: '&' },
      cookies: ['a=1', 'b=2'],
      headers: { mark: 'é✓' },
      requestContext: { http: { method: 'POST', sourceIp: '127.0.0.1' } },
      body: '"é"',
      isBase64Encoded: false,
    });
  });

  test('bytes, cookies and the address of a redirect survive the way through a route', async () => {
    const dev = await startDev(
      projectWith(['hono'], {
        'src/handlers.ts': `import { createApplication } from 'beanboot/boot';
          import { httpHandler, Route } from 'beanboot/starters/http';
          const context = createApplication();
          context.bean(Route).value((app) => {
            app.post('/echo', async (c) => c.body(await c.req.arrayBuffer(), 201, { 'content-type': 'image/png', 'set-cookie': ['a=1', 'b=2'] }));
            app.get('/old', (c) => c.redirect(new URL('/new', c.req.url)));
          });
          export const handler = async () => 'not the one';
          export const web = httpHandler(context);`,
      }),
    );
    const bytes = Uint8Array.from({ length: 256 }, (_, at) => at);
    const echoed = await fetch(`${dev.url}/echo`, { method: 'POST', body: bytes });
    expect(echoed.status).toBe(201);
    expect(echoed.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
    expect(new Uint8Array(await echoed.arrayBuffer())).toEqual(bytes);
    expect((await fetch(`${dev.url}/old`, { redirect: 'manual' })).headers.get('location')).toBe(`${dev.url}/new`);
  });

  test('a reply that is no response fails that request alone', async () => {
    const dev = await startDev(withHandlers(REPLY));
    for (const reply of [
      { statusCode: 7 },
      { statusCode: 200, headers: { 'a b': 'c' } },
      { statusCode: 200, cookies: 7 },
    ]) {
      const response = await fetch(dev.url, json(reply));
      expect(response.status, JSON.stringify(reply)).toBe(502);
      expect(await response.text()).toContain('is no HTTP response');
    }
    expect(await dev.text('/', json({ statusCode: 200, headers: { 'Content-Length': 1 }, body: 'whole' }))).toBe(
      'whole',
    );
  });

  test("Lambda's limits on events and replies hold", async () => {
    const dev = await startDev(withHandlers(`export const handler = async () => 'a'.repeat(7e6);`));
    expect((await fetch(dev.url, { method: 'POST', body: Buffer.alloc(7e6) })).status).toBe(413);
    expect((await fetch(dev.url, { method: 'POST', body: Buffer.alloc(5e6) })).status, 'base64 counts').toBe(413);
    expect(await dev.text()).toContain('larger than the 6 MB');
  });

  test('file#export picks the handler, and a streaming one is served too', async () => {
    const cwd = withHandlers(`import { createContext } from 'beanboot';
      import { streamingHandler } from 'beanboot/lambda';
      export const stream = streamingHandler(createContext(), [], (_, out) => void out.end('streamed'));`);
    expect(await (await startDev(cwd)).text()).toContain('exports no httpHandler()');
    expect(await (await startDev(cwd, { args: ['src/handlers.ts#stream'] })).text()).toBe('streamed');
  });
});

describe('events', () => {
  const HANDLERS = `export const double = async ({ n }, { awsRequestId }) => ({ n: n * 2, awsRequestId });
    export const broken = async () => { throw new RangeError('too far'); };`;

  test('an event goes to the export that the path names, with a Lambda context', async () => {
    const dev = await startDev(withHandlers(HANDLERS));
    expect(await (await dev.invoke('double', { n: 2 })).json()).toEqual({ n: 4, awsRequestId: expect.any(String) });
  });

  test("a handler's error is the reply, and the terminal says where it arose", async () => {
    const dev = await startDev(withHandlers(HANDLERS));
    const response = await dev.invoke('broken', {});
    expect(response.status).toBe(502);
    expect(await response.json()).toEqual({ errorType: 'RangeError', errorMessage: 'too far' });
    await dev.printed(/RangeError: too far\n +at .*handlers\.ts:2:/);
  });

  test('a wrong name, method or body is refused with the reason', async () => {
    const dev = await startDev(withHandlers(HANDLERS));
    expect(await (await dev.invoke('duble', {})).text()).toContain('Did you mean double?');
    expect(await dev.text('/_beanboot/invoke/double')).toContain('POST the event');
    expect(await dev.text('/_beanboot/invoke/double', { method: 'POST', body: '{' })).toContain('is not JSON');
  });

  test.each([
    { what: 'a page of another site', headers: { origin: 'http://other.example' } },
    { what: 'a name that was made to lead here', headers: { host: 'other.example' } },
  ])('$what can neither send events nor read settings', async ({ headers }) => {
    const dev = await startDev(withHandlers(HANDLERS));
    const statusOf = (path) =>
      new Promise((done) =>
        request(dev.url + path, { method: 'POST', headers }, (it) => done(it.resume().statusCode)).end(),
      );
    expect(await statusOf('/_beanboot/invoke/double')).toBe(403);
    expect(await statusOf('/_beanboot')).toBe(403);
  });
});

test('a port in use is named, with what to do', async () => {
  const cwd = withHandlers(ECHO);
  const { port } = new URL((await startDev(cwd)).url);
  expect(await beanboot(['dev', '--port', port], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Port ${port} is in use. Give another with --port`),
  });
});

test('without a module it says which to name', async () => {
  expect(await beanboot(['dev'], { cwd: project() })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('src/handlers.ts'),
  });
});
