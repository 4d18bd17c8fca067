import { motoServer } from '@test/moto.js';
import { bucketSuite } from '@test/resources/bucket-suite.js';
import { messageSuite } from '@test/resources/message-suite.js';
import { open, TRANSPORTS } from '@test/resources/open.js';
import { provision } from '@test/resources/provision.js';
import { tableSuite } from '@test/resources/table-suite.js';
import { unrulyProxy } from '@test/resources/unruly-proxy.js';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

let moto, server;
beforeAll(async () => {
  moto = await motoServer();
  server = await provision(moto.url);
}, 600_000);
afterAll(async () => {
  server?.close();
  await moto?.stop();
});

function suites(settings) {
  for (const suite of [tableSuite, messageSuite, bucketSuite])
    suite(
      () => server,
      (types, properties) => open(types, { ...settings(), ...properties }),
    );
}

describe.each(TRANSPORTS)('on the %s transport', (transport) => {
  describe('against moto', () => suites(() => ({ 'aws.transport': transport, 'aws.endpoint': moto.url })));

  describe('against a server that throttles, stalls, resets and refuses parts of batches', () => {
    let proxy;
    beforeAll(async () => void (proxy = await unrulyProxy(moto.url)));
    afterAll(() => proxy.stop());

    suites(() => ({
      'aws.transport': transport,
      'aws.endpoint': proxy.url,
      'aws.max-attempts': 5,
      'aws.request-timeout': '4s',
    }));

    it('has met each kind of fault', () => expect(Math.min(...Object.values(proxy.faults))).toBeGreaterThanOrEqual(5));
  });
});
