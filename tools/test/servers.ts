import { createSocket } from 'node:dgram';
import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { realPostgres } from './real-postgres.js';

async function listen(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server.address().port;
}

/** An HTTP server on 127.0.0.1. `answer` gets the request and its body as text. */
export async function httpServer(answer) {
  const server = createServer(async (request, response) => {
    const chunks = [];
    try {
      for await (const chunk of request) chunks.push(chunk);
    } catch {
      return;
    }
    answer(request, Buffer.concat(chunks).toString(), response);
  });
  const port = await listen(server);
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${port}`, stop };
}

/** dynalite, with one table whose key is `id`. */
export async function dynamoServer(TableName = 'orders') {
  const { default: dynalite } = await import('dynalite');
  const { DynamoDB } = await import('@aws-sdk/client-dynamodb');
  const server = dynalite({ createTableMs: 0 });
  const url = `http://127.0.0.1:${await listen(server)}`;
  const client = new DynamoDB({ endpoint: url });
  await client.createTable({
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }],
    KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }],
  });
  while ((await client.describeTable({ TableName })).Table.TableStatus !== 'ACTIVE');
  client.destroy();
  return { url, stop: () => new Promise((resolve) => server.close(resolve)) };
}

/** A stand-in for the X-Ray daemon, which keeps the segments that it is sent. */
export async function xRayDaemon() {
  const segments = [];
  const socket = createSocket('udp4', (message) => segments.push(JSON.parse(String(message).split('\n')[1])));
  await new Promise((resolve) => socket.bind(0, '127.0.0.1', resolve));
  return { address: `127.0.0.1:${socket.address().port}`, segments, stop: () => void socket.close() };
}

async function pglite() {
  const { PGlite } = await import('@electric-sql/pglite');
  const { PGLiteSocketServer } = await import('@electric-sql/pglite-socket');
  const db = await PGlite.create();
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 10 });
  await server.start();
  return {
    port: Number(server.getServerConn().split(':')[1]),
    urlAt: (port) => `postgres://postgres:hunter2-pw@127.0.0.1:${port}/postgres`,
    stop: () => server.stop().then(() => db.close()),
  };
}

/**
 * PGlite, or with REAL_POSTGRES set a real server with TLS, behind a relay that can break its connections. `drop()`
 * closes them. `forget()` leaves them open but resets each when it is next used, as a NAT gateway does after a freeze,
 * and `mute()` has each swallow what it is sent.
 */
export async function postgresServer() {
  const server = await (process.env.REAL_POSTGRES ? realPostgres() : pglite());
  const pairs = new Map();
  const relay = createTcpServer((near) => {
    const far = connect(server.port, '127.0.0.1');
    pairs.set(near, far);
    near.on('error', () => {}).on('close', () => (pairs.delete(near), far.destroy()));
    near.pipe(far.on('error', () => {})).pipe(near);
  });
  const port = await listen(relay);
  const drop = () => pairs.forEach((_, near) => near.destroy());
  return {
    url: server.urlAt(port),
    mute: () => pairs.forEach((far, near) => near.unpipe(far).resume()),
    connections: () => pairs.size,
    drop,
    forget: () =>
      pairs.forEach((far, near) =>
        near
          .unpipe(far)
          .once('data', () => near.resetAndDestroy())
          .resume(),
      ),
    async stop() {
      drop();
      await new Promise((resolve) => relay.close(resolve));
      await server.stop();
    },
  };
}
