import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { rootCertificates } from 'node:tls';
import { createContext } from 'beanboot';
import { Database, kyselyAutoConfiguration } from 'beanboot/starters/kysely';
import { Pool, postgresAutoConfiguration } from 'beanboot/starters/postgres';
import { expect, onTestFinished, test } from 'vitest';
import { failureOf } from '@test/failure';
import { projectWith } from '@test/project';

const certificates = rootCertificates.slice(0, 2).map((it) => new X509Certificate(it));
const BUNDLE = certificates.join('');

async function trusted(sslCa, files) {
  const properties = { postgres: { host: 'db', sslCa } };
  await using context = createContext({ env: {}, root: projectWith(['pg'], files), properties }).import(
    postgresAutoConfiguration,
  );
  return (await context.resolve(Pool)).options.ssl.ca;
}

test.each([
  { how: 'with \\n for its line ends', text: BUNDLE.replaceAll('\n', '\\n') },
  { how: 'with spaces for its line ends', text: BUNDLE.replaceAll('\n', ' ') },
  { how: 'indented and in quotes', text: `"${BUNDLE.replaceAll('\n', '\r\n    ')}"` },
  { how: 'with no-break spaces', text: BUNDLE.replaceAll(' ', '\u00a0') },
  { how: 'as Base64', text: btoa(BUNDLE) },
])('certificates that are pasted $how are read', async ({ text }) => {
  expect(await trusted(text)).toBe(BUNDLE);
});

test('so is a file in UTF-16, and one of bare bytes', async () => {
  expect(await trusted('ca.pem', { 'ca.pem': Buffer.from(`\uFEFF${BUNDLE}`, 'utf16le') })).toBe(BUNDLE);
  expect(await trusted('ca.cer', { 'ca.cer': certificates[0].raw })).toBe(String(certificates[0]));
});

test.each([
  { what: 'only its first line', text: BUNDLE.split('\n')[0] },
  { what: 'a line too few', text: BUNDLE.split('\n').toSpliced(3, 1).join('\n') },
  { what: 'no end', text: BUNDLE.slice(0, -100) },
])('a certificate with $what is refused by the name of the setting', async ({ text }) => {
  expect((await failureOf(trusted(text))).message).toContain(
    'postgres.ssl-ca holds no certificate, or one that is damaged',
  );
});

test.each([
  { message: 'SASL authentication failed', loads: 2 },
  { message: 'no more connections allowed (max_client_conn)', loads: 1 },
])('when PgBouncer says "$message", the secret is loaded $loads times', async ({ message, loads }) => {
  const fields = Buffer.from(`SFATAL\0C08P01\0M${message}\0\0`);
  const refusal = Buffer.concat([Buffer.from([69, 0, 0, 0, fields.length + 4]), fields]);
  const pooler = createServer((socket) => socket.once('data', () => socket.end(refusal))).listen(0, '127.0.0.1');
  await once(pooler, 'listening');
  onTestFinished(() => void pooler.close());

  let count = 0;
  const load = () => (
    count++,
    { postgres: { host: '127.0.0.1', port: pooler.address().port, user: 'app', password: 'old-one' } }
  );
  await using context = createContext({ env: {}, sources: [{ name: 'vault', secret: true, load }] }).import(
    postgresAutoConfiguration,
  );
  await expect((await context.resolve(Pool)).query('select 1')).rejects.toThrow(message);
  expect(count).toBe(loads);
});

test('a missing Database is traced to the setting, or the starter, that its pool lacks', async () => {
  const messageWith = async (...imports) =>
    (
      await failureOf(
        createContext({ env: {} })
          .import(...imports)
          .resolve(Database),
      )
    ).message;
  expect(await messageWith(kyselyAutoConfiguration, postgresAutoConfiguration)).toMatch(
    /postgres\.url is not set[^]*Set POSTGRES_URL/,
  );
  expect(await messageWith(kyselyAutoConfiguration)).toContain('Import postgresAutoConfiguration');
});
