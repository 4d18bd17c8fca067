// The process in which `beanboot dev` runs the service, from one change to the next.
import { createBirpc } from 'birpc';
import type { Launch, RuntimeFunctions, ServerFunctions } from '../protocol.js';
import { refuseAwsConnections } from './aws-guard.js';
import { faultOf } from './fault.js';
import { Runtime } from './runtime.js';

const launch: Launch = JSON.parse(process.argv.splice(2).join(''));
if (!launch.aws) refuseAwsConnections();
process.setSourceMapsEnabled(true);

const server = createBirpc<ServerFunctions, RuntimeFunctions>(
  {
    warmUp: (libraries) => runtime.warmUp(libraries),
    start: () => runtime.start(),
    invoke: (name, event) => runtime.invoke(name, event),
    describe: () => runtime.describe(),
    close: () => runtime.close(),
  },
  {
    post: (data) => process.send?.(data, undefined, {}, () => {}),
    on: (hear) => process.on('message', hear),
    eventNames: ['noteFile', 'noteLibrary'],
    timeout: -1,
  },
);
const runtime: Runtime = new Runtime(launch, server);

function exit(code: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
}

// The terminal sends these to the server too, which then closes the channel.
for (const signal of ['SIGINT', 'SIGHUP', 'SIGTERM']) process.on(signal, () => {});

process.on('disconnect', () => {
  // If the server is gone, nothing else would end a process whose context never closes.
  setTimeout(exit, 5000, 1);
  void runtime.close().then(() => exit(0));
});

// On Lambda, too, these end the process.
process.on('uncaughtException', (error, origin) => {
  const fault = faultOf(error);
  const advice =
    origin === 'unhandledRejection'
      ? 'Nothing awaited this promise. Await it, or catch its error.'
      : 'Nothing caught this error.';
  if (!process.connected) return console.error(fault.text);
  void server.noteCrash({ ...fault, text: `${fault.text}\n\n${advice}` }).then(() => exit(1));
});
