import type { Section } from '../results.js';
import { measure, write } from '../workbench.js';

const SOURCE = `
import { createContext, lazy } from 'beanboot';
import { DeadlineSignal, lambdaHandler, LambdaEvent } from 'beanboot/lambda';
let opened = 0, closed = 0;
class Resource { constructor(...held) { this.held = held; opened++; } [Symbol.dispose]() { closed++; } }
class Part extends Resource {}
class Session extends Resource {}
class Service { constructor(session, part) { this.answer = () => [session.get(), part.get()].length; } }
const context = createContext();
context.bean().class(Part).scope('prototype');
context.bean().class(Session, [LambdaEvent, Part, DeadlineSignal]).scope('request');
context.bean().class(Service, [lazy(Session), lazy(Part)]);
const handler = lambdaHandler(context, [Service, Session], async (event, service) => service.answer());
const lambdaContext = { getRemainingTimeInMillis: () => 30000 };
const invoke = async (count) => { for (let at = 0; at < count; at++) await handler({ at }, lambdaContext); };
const heap = async () => (await new Promise((resolve) => setTimeout(resolve, 50)), gc(), gc(), process.memoryUsage().heapUsed);
await invoke(1);
const before = await heap();
await invoke(1_000_000);
const after = await heap();
if (opened !== 3_000_003 || closed !== opened) throw new Error('Opened ' + opened + ' and closed ' + closed);
console.log(JSON.stringify([before, after]));`;

export async function soak(): Promise<Section> {
  const [before, after] = await measure<[number, number]>(['--expose-gc', write('soak.js', SOURCE)]);
  return {
    title: 'Soak',
    head: ['Heap, MB', 'After the first invocation', 'After a million more'],
    rows: [['beanboot', before / 1e6, after / 1e6]],
    goals: [
      { measure: 'Heap growth over a million invocations', value: (after - before) / 1e6, atMost: 1, unit: ' MB' },
    ],
  };
}
