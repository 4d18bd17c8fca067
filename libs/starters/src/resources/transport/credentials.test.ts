import { join } from 'node:path';
import { table } from 'beanboot/resources';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { folder } from '@test/project';
import { open, range } from '@test/resources/open';
import { refusal, scriptedAws } from '@test/resources/scripted-aws';
import { httpServer } from '@test/servers';

afterEach(() => (vi.unstubAllEnvs(), vi.useRealTimers()));

const setVariables = (variables) => Object.entries(variables).forEach(([name, value]) => vi.stubEnv(name, value));
const NONE = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

/** Gives a function that makes a call, and says which key and token it was signed with. */
async function signer(answer, properties) {
  const server = await scriptedAws(answer);
  const [orders] = await open([table('orders', { key: ['id'] })], { ...server.properties, ...properties });
  return async () => {
    await orders.get({ id: 'a' });
    const { headers } = server.calls.at(-1);
    return [/Credential=(\w+)/.exec(headers.authorization)[1], headers['x-amz-security-token']].join(' ').trim();
  };
}

async function container() {
  const state = { asked: [], isDown: false };
  const server = await httpServer(({ headers }, _, response) => {
    const at = state.asked.push(headers.authorization);
    const Expiration = new Date(Date.now() + 3_600_000);
    response
      .writeHead(state.isDown ? 500 : 200)
      .end(JSON.stringify({ AccessKeyId: `KEY${at}`, SecretAccessKey: 's', Token: 'token', Expiration }));
  });
  onTestFinished(server.stop);
  setVariables({
    ...NONE,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: `${server.url}/role`,
    AWS_CONTAINER_AUTHORIZATION_TOKEN: 'pass',
  });
  return state;
}

const inMinutes = (minutes) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + minutes * 60_000 });

test('the variables are read for each call', async () => {
  const signed = await signer();
  expect(await signed()).toBe('dummy');
  setVariables({ AWS_ACCESS_KEY_ID: 'NEW', AWS_SESSION_TOKEN: 'session' });
  expect(await signed()).toBe('NEW session');
});

test('aws.dynamodb.fake-signature keeps the real key from a stand-in', async () => {
  setVariables({ AWS_ACCESS_KEY_ID: 'REAL' });
  expect(await (await signer([], { 'aws.dynamodb.fake-signature': true }))()).toBe('dummy');
});

test("the container's endpoint is asked once for many calls, and again shortly before the expiry", async () => {
  const [{ asked }, signed] = [await container(), await signer()];
  await Promise.all(range(5).map(signed));
  expect(asked).toEqual(['pass']);
  inMinutes(56);
  expect(await signed()).toBe('KEY2 token');
});

test('credentials that cannot be renewed serve until they expire', async () => {
  const [state, signed] = [await container(), await signer()];
  await signed();
  state.isDown = true;
  inMinutes(56);
  expect(await signed()).toBe('KEY1 token');
  vi.advanceTimersByTime(5 * 60_000);
  await expect(signed()).rejects.toMatchObject({
    name: 'CredentialsProviderError',
    message: expect.stringContaining('status 500'),
  });
  state.isDown = false;
  expect(await signed()).toMatch(/^KEY\d+ token$/);
});

test('credentials that AWS calls expired are fetched again', async () => {
  await container();
  expect(await (await signer([refusal('ExpiredTokenException')]))()).toBe('KEY2 token');
});

test("the container's token may be in a file", async () => {
  const { asked } = await container();
  setVariables({ AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: join(folder({ token: 'from file\n' }), 'token') });
  await (
    await signer()
  )();
  expect(asked).toEqual(['from file']);
});

test('the token is not sent in the clear to any host but those that AWS lists', async () => {
  const { asked } = await container();
  // This is the same server under another spelling, so nothing would leave the machine if the guard failed.
  setVariables({
    AWS_CONTAINER_CREDENTIALS_FULL_URI: process.env.AWS_CONTAINER_CREDENTIALS_FULL_URI.replace(
      '127.0.0.1',
      '[::ffff:127.0.0.1]',
    ),
  });
  await expect((await signer())()).rejects.toThrow('has to be HTTPS');
  expect(asked).toEqual([]);
});

test("a profile comes from the SDK's providers", async () => {
  const home = folder({ credentials: '[shop]\naws_access_key_id = PROFILE\naws_secret_access_key = s\n', config: '' });
  setVariables({
    ...NONE,
    AWS_PROFILE: 'shop',
    AWS_SHARED_CREDENTIALS_FILE: join(home, 'credentials'),
    AWS_CONFIG_FILE: join(home, 'config'),
  });
  expect(await (await signer())()).toBe('PROFILE');
});
