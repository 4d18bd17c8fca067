// What the server of `beanboot dev` and the process that runs the service say to each other.
import type { Servers } from '#stand-ins';
import type { Graph } from '../graph/model.js';
import type { PlanOptions } from '../load/load-application.js';
import type { Row } from '../settings/rows.js';

/** What to run, and how. The timeout is in milliseconds. */
export interface Launch extends PlanOptions {
  readonly file: string;
  /** The export that is to serve HTTP, if the user has named one. */
  readonly name?: string;
  readonly timeout: number;
  readonly aws: boolean;
}

/** Something that went wrong, with its secrets masked. */
export interface Fault {
  readonly errorType: string;
  readonly errorMessage: string;
  /** What it is and what to do about it, for a person. */
  readonly text: string;
}

export type Failed = { readonly fault: Fault };

export interface Started {
  /** The names of the exported functions. */
  readonly handlers: readonly string[];
  readonly httpHandler: string | undefined;
}

export interface Replied {
  readonly json: string;
  /** The body of a streaming handler's reply. */
  readonly bytes?: Uint8Array;
}

/** One context as the page shows it, with its secrets hidden. */
export interface ContextView {
  readonly graph: Graph;
  readonly report: string;
  readonly rows: readonly Row[];
}

export interface RuntimeFunctions {
  /** Loads what no edit changes, while another process still serves. */
  warmUp(libraries: readonly string[]): Promise<void>;
  start(): Promise<Started | Failed>;
  invoke(name: string, event: unknown): Promise<Replied | Failed>;
  describe(): Promise<ContextView[]>;
  /** Finishes the calls that are under way, and closes the contexts. */
  close(): Promise<void>;
}

export interface ServerFunctions extends Servers {
  /** The service has loaded this file, or has looked for it. */
  noteFile(path: string): void;
  /** It has imported the library at this URL, which the next process can load ahead. */
  noteLibrary(url: string): void;
  /** The process is about to end of this. */
  noteCrash(fault: Fault): void;
}

/** A fault that is no error of the service's own. */
export function failed(errorType: string, text: string): Failed {
  return { fault: { errorType, errorMessage: text, text } };
}
