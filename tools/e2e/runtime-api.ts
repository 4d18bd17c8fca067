import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { gate } from '@test/failure';
import { httpServer } from '@test/servers';

export const traceIdOf = (requestId) => `1-5759e988-${requestId.replace(/\D/g, '').padStart(24, '0')}`;

/** Starts AWS's runtime interface client on a handler, against a Runtime API on 127.0.0.1. */
export async function startRuntime(node, root, handler, env = {}) {
  if (!process.env.RIC) throw new Error('Set RIC to the index.mjs of aws-lambda-ric 4, or run .ci/run.');
  const events = [];
  const pollers = [];
  const replies = new Map();
  const initError = gate();
  const deliver = () => {
    while (events.length && pollers.length) {
      const { id, event, timeout } = events.shift();
      const headers = {
        'Aws-Request-Id': id,
        'Deadline-Ms': Date.now() + timeout,
        'Invoked-Function-Arn': 'arn:aws:lambda:r:0:function:f',
        'Trace-Id': `Root=${traceIdOf(id)};Parent=53995c3f42cd8ad8;Sampled=1`,
      };
      const response = pollers.shift();
      for (const [name, value] of Object.entries(headers)) response.setHeader(`Lambda-Runtime-${name}`, value);
      // The native client crashes on a reply without a content type.
      response.setHeader('Content-Type', 'application/json').end(JSON.stringify(event));
    }
  };
  const server = await httpServer((request, body, response) => {
    const [, kind, id, outcome] = /runtime\/(\w+)\/([^/]+)\/?(\w*)/.exec(request.url);
    if (id === 'next') return (pollers.push(response), deliver());
    (kind === 'init' ? initError : replies.get(id)).open({
      outcome,
      body,
      headers: request.headers,
      trailers: request.trailers,
    });
    response.writeHead(202, { 'Content-Type': 'application/json' }).end('{"status":"OK"}');
  });

  const child = spawn(node, [process.env.RIC], {
    cwd: root,
    env: {
      ...process.env,
      AWS_LAMBDA_RUNTIME_API: new URL(server.url).host,
      AWS_LAMBDA_FUNCTION_NAME: 'f',
      AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '512',
      AWS_LAMBDA_LOG_GROUP_NAME: 'group',
      AWS_LAMBDA_LOG_STREAM_NAME: 'stream',
      LAMBDA_TASK_ROOT: root,
      _HANDLER: handler,
      ...env,
    },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const exited = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
    await server.stop();
  });

  return {
    child,
    exited,
    initError: initError.promise,
    output: () => output,
    invoke(event, timeout = 30_000) {
      const id = `request-${replies.size + 1}`;
      const reply = gate();
      replies.set(id, reply);
      events.push({ id, event, timeout });
      deliver();
      return Promise.race([
        reply.promise,
        exited.then((how) => Promise.reject(new Error(`The runtime ended (${how}).\n${output}`))),
      ]);
    },
  };
}
