// `npm start`: builds the service and sends it events, its own or those in the files given.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const here = import.meta.dirname;

function node(cwd, args, stdout = 'inherit') {
  const { status } = spawnSync(process.execPath, args, { cwd, stdio: ['inherit', stdout, 'inherit'] });
  if (status !== 0) process.exit(status ?? 1);
}

function beanboot(title, args, stdout) {
  console.log(`\n== ${title}\n$ beanboot ${args.join(' ')}`);
  node(here, ['../../dist/cli.js', ...args], stdout);
}

/** The handler for the source of an event. What is wrong with a file is for `beanboot invoke` to say. */
function handlerFor(file) {
  try {
    const source = /"aws:(sqs|kinesis|dynamodb)"/.exec(readFileSync(file, 'latin1').replaceAll('\0', ''))?.[1];
    return { sqs: 'queue', kinesis: 'stream', dynamodb: 'audit' }[source] ?? 'http';
  } catch {
    return 'http';
  }
}

const given = process.argv.slice(2).map((file) => resolve(process.env.INIT_CWD ?? '', file));
const calls = given.length
  ? given.map((file) => [handlerFor(file), file])
  : [
      ['http', ...['place', 'fetch', 'bad-body', 'unknown'].map((name) => `events/${name}.json`)],
      ['queue', 'events/queue.json', 'events/queue.json'],
    ];

node(resolve(here, '../..'), ['tools/build.mjs']);
beanboot('Bundle for Lambda', ['build', 'src/handlers.ts'], 'ignore');
for (const [handler, ...files] of calls)
  beanboot(`The ${handler} handler`, ['invoke', `dist/handlers.${handler}`, ...files]);
beanboot('Why each bean was chosen', ['explain']);
