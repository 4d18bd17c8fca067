import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { measure, WORK, write } from '../workbench.js';

export interface Table {
  /** What a function needs to reach it. */
  readonly env: Record<string, string>;
  count(): Promise<number>;
  close(): void;
}

const ADMIN = `
import { DynamoDB } from '@aws-sdk/client-dynamodb';
const [db, TableName] = [new DynamoDB({}), 'orders'];
const key = { AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }], KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }] };
if (process.argv[2] === 'create') await db.createTable({ TableName, BillingMode: 'PAY_PER_REQUEST', ...key });
let count = 0;
for (let from, page; process.argv[2] === 'count' && (!page || from); from = page.LastEvaluatedKey)
  count += (page = await db.scan({ TableName, Select: 'COUNT', ExclusiveStartKey: from })).Count;
console.log(count);`;

/** A table in a dynalite on 127.0.0.1, behind TLS with a certificate of its own. */
export async function tableOverTls(): Promise<Table> {
  const admin = write('orders/table.js', ADMIN);
  const key = join(WORK, 'orders/key.pem');
  const cert = join(WORK, 'orders/cert.pem');
  const subject = ['-subj', '/CN=127.0.0.1', '-addext', 'subjectAltName=IP:127.0.0.1'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject], {
    stdio: 'pipe',
  });

  const dynalite: Server = createRequire(import.meta.url)('dynalite')({ createTableMs: 0 });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert), noDelay: true }, (socket) =>
    dynalite.emit('connection', socket),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const env = {
    AWS_ENDPOINT_URL: `https://127.0.0.1:${(server.address() as AddressInfo).port}`,
    NODE_EXTRA_CA_CERTS: cert,
    ORDERS_TABLE: 'orders',
  };
  await measure([admin, 'create'], { env });
  return { env, count: () => measure([admin, 'count'], { env }), close: () => void server.close() };
}
