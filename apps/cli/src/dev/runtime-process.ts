import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { createBirpc, type BirpcReturn } from 'birpc';
import type { Servers } from '#stand-ins';
import { OWN_FOLDER } from '../own-folder.js';
import {
  failed,
  type ContextView,
  type Failed,
  type Fault,
  type Launch,
  type Replied,
  type RuntimeFunctions,
  type ServerFunctions,
  type Started,
} from './protocol.js';

/** How long a context has to close before its process is ended. */
const CLOSING_MS = 5000;

/** A process that runs the service once. None of its calls rejects, or outlasts it. */
export class RuntimeProcess {
  /** The libraries that the service has imported. */
  readonly libraries = new Set<string>();
  /** Settles when the process has ended, with the reason. */
  readonly ended: Promise<Failed>;
  readonly #child: ChildProcess;
  readonly #remote: BirpcReturn<RuntimeFunctions, ServerFunctions>;
  readonly #timeout: number;
  #cause: Fault | undefined;

  constructor(launch: Launch, env: NodeJS.ProcessEnv, standIns: Servers, noteFile: (path: string) => void) {
    const child = fork(join(OWN_FOLDER, 'dist/dev-runtime.js'), [JSON.stringify(launch)], {
      env,
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#child = child;
    this.#timeout = launch.timeout;
    this.#remote = createBirpc<RuntimeFunctions, ServerFunctions>(
      {
        postgresUrl: (root) => standIns.postgresUrl(root),
        awsUrl: (root, tables) => standIns.awsUrl(root, tables),
        expectDynamoCalls: () => standIns.expectDynamoCalls(),
        noteFile,
        noteLibrary: (url) => void this.libraries.add(url),
        noteCrash: (fault) => void (this.#cause ??= fault),
      },
      // A message that cannot be sent means that the process is ending, which `ended` reports.
      { post: (data) => child.send(data, () => {}), on: (hear) => child.on('message', hear), timeout: -1 },
    );
    this.ended = new Promise((resolve) => {
      const end = (text: string): void =>
        resolve(this.#cause ? { fault: this.#cause } : failed('Runtime.ExitError', text));
      child.on('error', (error) => end(`The service's process could not be run: ${error.message}`));
      child.on('exit', (code, signal) =>
        end(`The service's process ended with ${signal ?? `code ${code}`}. Look for a call of process.exit().`),
      );
    });
  }

  /** A failure here comes up again at the start, where it is reported. */
  warmUp(libraries: Iterable<string>): this {
    this.#remote.warmUp([...libraries]).catch(() => {});
    return this;
  }

  start(): Promise<Started | Failed> {
    return this.#call(this.#remote.start());
  }

  /** As on Lambda, a handler that outlasts the timeout takes its process with it. */
  async invoke(name: string, event: unknown): Promise<Replied | Failed> {
    const timer = setTimeout(() => this.#timeOut(name), this.#timeout);
    const result = await this.#call(this.#remote.invoke(name, event));
    clearTimeout(timer);
    return result;
  }

  /** There is nothing to show of a process that has ended, or is stuck. */
  async describe(): Promise<ContextView[]> {
    const patience = new Promise<ContextView[]>((resolve) => setTimeout(resolve, CLOSING_MS, []).unref());
    const views = await this.#call(Promise.race([this.#remote.describe(), patience]));
    return 'fault' in views ? [] : views;
  }

  /** The process ends when its channel closes, and so also if the server is killed. */
  async close(): Promise<void> {
    this.#cause ??= failed('Runtime.ExitError', 'The service was reloaded before it replied. Try again.').fault;
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), CLOSING_MS);
    await this.#call(this.#remote.close());
    if (this.#child.connected) this.#child.disconnect();
    await this.ended;
    clearTimeout(timer);
  }

  #call<T>(result: Promise<T>): Promise<T | Failed> {
    return Promise.race([result.catch((error) => failed('Runtime.Unknown', String(error))), this.ended]);
  }

  #timeOut(name: string): void {
    const text = `The handler ${name} took more than ${this.#timeout / 1000} s. Raise --timeout if that is expected.`;
    this.#cause ??= failed('Sandbox.Timedout', text).fault;
    this.#child.kill('SIGKILL');
  }
}
