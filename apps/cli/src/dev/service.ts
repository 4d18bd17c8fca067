import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { print } from '../terminal.js';
import { failed, type Failed, type Launch, type Started } from './protocol.js';
import type { RuntimeProcess } from './runtime-process.js';
import type { Change } from './watcher.js';

/** A context that closes at once frees its ports and locks before the next starts. A slow one does not hold that up. */
const CLOSING_HEAD_START_MS = 300;

const SUSPICIOUS_INTERRUPTIONS = 4;

/** The service as of one start. */
export interface Run {
  readonly runtime: RuntimeProcess;
  readonly status: Started | Failed;
}

/** Keeps the service running from the files as they are now. It emits `status` with each `Run`. */
export class Service extends EventEmitter {
  readonly #processes = new Set<RuntimeProcess>();
  /** The process that serves, or is about to. */
  #active: RuntimeProcess | undefined;
  /** A process that has loaded the libraries, and waits for the next change. */
  #spare: RuntimeProcess | undefined;
  /** There is none while a start is under way. */
  #run: Run | undefined;
  #version = Date.now();
  #lastFault: string | undefined;
  #hasChanged = false;
  #isClosed = false;
  /** How many starts in a row a change has cut short. */
  #interruptions = 0;

  constructor(
    readonly launch: Launch,
    private readonly spawn: () => RuntimeProcess,
  ) {
    super();
    this.setMaxListeners(0);
  }

  /** It goes up with each start from changed files, after which an open page is out of date. */
  get version(): number {
    return this.#version;
  }

  /** Replaces the process. Of starts that overlap, the latest counts. */
  reload(change?: Change): void {
    if (this.#isClosed) return;
    if (change) this.#hasChanged = true;
    this.#interruptions = this.#run ? 0 : this.#interruptions + 1;
    if (change && this.#interruptions === SUSPICIOUS_INTERRUPTIONS)
      print(`${change.path} keeps changing during the start. If the service writes it, put it outside the sources.`);
    if (change?.touchesLibraries) this.#dropSpare();
    const old = this.#active;
    const runtime = this.#spare ?? this.#newProcess();
    this.#spare = undefined;
    this.#active = runtime;
    this.#run = undefined;
    void this.#start(runtime, old, change);
  }

  /** Waits for a start that is under way, though no longer than a call may take. */
  async current(): Promise<Run | Failed> {
    if (this.#run) return this.#run;
    return new Promise((resolve) => {
      const settle = (result: Run | Failed): void => {
        clearTimeout(timer);
        this.off('status', settle);
        resolve(result);
      };
      const text = `The service has not started after ${this.launch.timeout / 1000} s. The terminal may say what it waits for.`;
      const timer = setTimeout(settle, this.launch.timeout, failed('Sandbox.Timedout', text));
      this.on('status', settle);
    });
  }

  /** As on Lambda, a call after a failure gets a new start, since the cause may lie outside the files. */
  forCall(): Promise<Run | Failed> {
    if (this.#run && 'fault' in this.#run.status) this.reload();
    return this.current();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#active = undefined;
    await Promise.all(Array.from(this.#processes, (runtime) => runtime.close()));
  }

  async #start(runtime: RuntimeProcess, old: RuntimeProcess | undefined, change: Change | undefined): Promise<void> {
    const began = performance.now();
    if (old) await Promise.race([old.close(), sleep(CLOSING_HEAD_START_MS)]);
    const status = await runtime.start();
    if (runtime !== this.#active) return;

    if ('fault' in status) this.#settle(runtime, status);
    else {
      const ms = Math.round(performance.now() - began);
      const what = change ? `Reloaded in ${ms} ms, after a change to ${change.path}` : `Started in ${ms} ms`;
      print(`+ ${what}. Handlers: ${status.handlers.join(', ') || 'none'}.`);
      this.#settle(runtime, status);
      void runtime.ended.then((ending) => runtime === this.#active && this.#settle(runtime, ending));
    }
    this.#spare ??= this.#newProcess().warmUp(runtime.libraries);
  }

  /** A fault that comes again from the same files is not printed again. */
  #settle(runtime: RuntimeProcess, status: Started | Failed): void {
    const fault = 'fault' in status ? status.fault.text : undefined;
    if (fault && (this.#hasChanged || fault !== this.#lastFault))
      print(`- The service is down. It starts again at the next change or call.\n\n${fault}\n`);
    if (this.#hasChanged) this.#version++;
    this.#hasChanged = false;
    this.#lastFault = fault;
    this.#run = { runtime, status };
    this.emit('status', this.#run);
  }

  #newProcess(): RuntimeProcess {
    const runtime = this.spawn();
    this.#processes.add(runtime);
    void runtime.ended.then(() => {
      this.#processes.delete(runtime);
      if (this.#spare === runtime) this.#spare = undefined;
    });
    return runtime;
  }

  #dropSpare(): void {
    void this.#spare?.close();
    this.#spare = undefined;
  }
}
