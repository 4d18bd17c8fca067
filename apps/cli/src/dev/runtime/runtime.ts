import { setImmediate as nextTurn } from 'node:timers/promises';
import { InvokeStore } from '@aws/lambda-invoke-store';
import { formatReport, INSPECTOR, plannerOf, type Context, type Inspector } from '#context';
import { IN_USE } from '#lambda';
import { describeError, didYouMean } from '#environment';
import { SERVES_HTTP } from '#http-mark';
import { STREAMING } from '#runtime-global';
import { supplyStandIns } from '#stand-ins';
import type { StreamedReply } from 'beanboot/testing';
import { graphOf } from '../../graph/model.js';
import { keepSecretsOf, masked, maskedThroughout } from '../../known-secrets.js';
import { callHandler, encodeReply, type Handler } from '../../load/call-handler.js';
import { functionsIn } from '../../load/find-handler.js';
import { adjusted } from '../../load/load-application.js';
import { loaderFor } from '../../load/load-module.js';
import { rowsOf } from '../../settings/rows.js';
import { print, UsageError } from '../../terminal.js';
import type { ContextView, Failed, Launch, Replied, RuntimeFunctions, ServerFunctions, Started } from '../protocol.js';
import { faultOf } from './fault.js';
import { noteImports, noteRequiredFiles } from './imports.js';

/** Middleware hides what kind a handler is. Then its name has to tell. */
const HTTP_NAMES = ['http', 'api', 'handler'];

/** Loads the service once, and calls its handlers. */
export class Runtime implements RuntimeFunctions {
  readonly #contexts: Context[] = [];
  readonly #calls = new Set<Promise<unknown>>();
  #handlers = new Map<string, Handler>();
  #loader: ReturnType<typeof loaderFor> | undefined;
  #hasStarted = false;

  constructor(
    private readonly launch: Launch,
    private readonly server: ServerFunctions,
  ) {}

  async warmUp(libraries: readonly string[]): Promise<void> {
    await this.#prepare();
    for (const url of libraries) await import(url);
  }

  async start(): Promise<Started | Failed> {
    const { launch, server } = this;
    Reflect.set(globalThis, IN_USE, 'all');
    Reflect.set(globalThis, INSPECTOR, {
      adopt: (context) => this.#adopt(context),
      noteFile: (path) => server.noteFile(path),
    } satisfies Inspector);
    try {
      // The module may have been away when this process warmed up, as it is while some editors save.
      const load = await this.#prepare().catch(() => loaderFor(launch.file));
      noteImports(server);
      this.#handlers = new Map(functionsIn(await load()) as [string, Handler][]);
      const httpHandler = this.#httpHandler();
      await Promise.all(Array.from(this.#handlers.values(), (handler) => handler.ready));
      return { handlers: [...this.#handlers.keys()], httpHandler };
    } catch (error) {
      // A key that is missing is often one that was misspelt.
      const notes = this.#contexts.flatMap((context) => plannerOf(context).overview()?.settingsNotes() ?? []);
      return { fault: faultOf(error, notes) };
    } finally {
      this.#hasStarted = true;
      noteRequiredFiles(server);
    }
  }

  async invoke(name: string, event: unknown): Promise<Replied | Failed> {
    const handler = this.#handlers.get(name) as Handler;
    const began = performance.now();
    const call = callHandler(handler, event, this.launch.timeout, name);
    this.#calls.add(call);
    try {
      const reply = await call;
      return {
        json: encodeReply(handler, reply),
        bytes: STREAMING in handler ? (reply as StreamedReply).bytes : undefined,
      };
    } catch (error) {
      // The server is about to end this process for that, and says so itself.
      if (performance.now() - began >= this.launch.timeout - 1) return new Promise(() => {});
      const fault = faultOf(error);
      print(`- The handler ${name} failed.\n\n${fault.text}\n`);
      return { fault };
    } finally {
      this.#calls.delete(call);
    }
  }

  /** A context that the module has not come to plan is left so, as a report would close its registration. */
  describe(): Promise<ContextView[]> {
    const planned = this.#contexts.filter((context) => plannerOf(context).currentStage);
    return Promise.all(planned.reverse().map(viewOf));
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#calls);
    // Their replies are to leave first.
    await nextTurn();
    for (const context of [...this.#contexts].reverse())
      await context.close().catch((error) => console.error(masked(describeError(error))));
  }

  #prepare(): ReturnType<typeof loaderFor> {
    return (this.#loader ??= InvokeStore.getInstanceAsync().then(() => loaderFor(this.launch.file)));
  }

  #adopt(context: Context): void {
    const planner = plannerOf(context);
    // A child that a request makes has its settings and its end from its parent.
    if (this.#hasStarted && planner.options.parent) return;
    this.#contexts.push(context);
    keepSecretsOf(context);
    planner.options = adjusted(planner.options, this.launch);
    supplyStandIns(context, this.server, { forDynamo: !this.launch.aws });
  }

  #httpHandler(): string | undefined {
    const { file, name } = this.launch;
    const names = [...this.#handlers.keys()];
    if (name && !names.includes(name))
      throw new UsageError(`${file} exports no function ${name}.${didYouMean(name, names)}`);
    const all = [...this.#handlers].filter(([, handler]) => SERVES_HTTP in handler);
    const [marked] = all.find(([, handler]) => Reflect.get(handler, SERVES_HTTP) === 'the rest') ?? all[0] ?? [];
    return name ?? marked ?? HTTP_NAMES.find((it) => names.includes(it));
  }
}

async function viewOf(context: Context): Promise<ContextView> {
  const report = formatReport(await context.report());
  const overview = plannerOf(context).overview();
  return maskedThroughout({ graph: await graphOf(context), report, rows: overview ? rowsOf(overview) : [] });
}
