import { existsSync, readFileSync, statSync } from 'node:fs';
import { decode } from '#boot';
import { describeError, didYouMean } from '#environment';
import { invoke as call, type StreamedReply } from 'beanboot/testing';
import { loaderFor } from '../load/load-module.js';
import { printJson, UsageError } from '../terminal.js';

/** The most that Lambda takes for a synchronous call. */
const MAX_EVENT_BYTES = 6 * 1024 * 1024;

type Handler = ((event: unknown) => unknown) & { readonly ready?: Promise<void> };

/** Replies and a handler's errors go to standard output, and times to standard error. */
export async function invoke(target: string, files: string[], { timeout }: { timeout: number }): Promise<void> {
  const events = files.map(readEvent);
  const [file, name] = locate(target);
  const load = await loaderFor(file);

  const began = performance.now();
  const exports = await load();
  const handler = (exports[name] ?? (exports.default as Record<string, unknown> | undefined)?.[name]) as Handler;
  if (typeof handler !== 'function') {
    throw new UsageError(`${file} exports no function ${name}.${didYouMean(name, Object.keys(exports))}`);
  }
  await handler.ready;
  console.error(`init: ${since(began)}`);

  for (const [at, event] of events.entries()) {
    const started = performance.now();
    const note = (): string => `${files[at]}: ${since(started)} (${at ? 'warm' : 'cold'})`;
    try {
      const reply = await call(handler, event, { timeout: timeout * 1000 });
      console.error(note());
      const streamed = (reply as StreamedReply | undefined)?.bytes instanceof Uint8Array;
      printJson(streamed ? { ...(reply as StreamedReply), bytes: undefined } : (reply ?? null));
    } catch (error) {
      console.error(note());
      printJson({ errorType: error instanceof Error ? error.name : typeof error, errorMessage: describeError(error) });
      process.exitCode = 1;
    }
  }
}

const since = (start: number): string => `${(performance.now() - start).toFixed(1)} ms`;

function locate(target: string): [file: string, name: string] {
  const [file, name] = target.split('#') as [string, string?];
  if (name || /\.[cm]?[jt]sx?$/.test(file)) return [file, name ?? 'handler'];
  const [, stem, exported] = /^(.*)\.([^./\\]+)$/.exec(target) ?? [];
  const found =
    stem && ['.mjs', '.js', '.cjs', '.ts', '.mts'].map((extension) => stem + extension).find((it) => existsSync(it));
  if (found) return [found, exported!];
  throw new UsageError(`${target} names no handler. Write it as dist/file.export, or as src/file.ts#export.`);
}

function readEvent(file: string): unknown {
  if (file !== '-' && (!existsSync(file) || statSync(file).isDirectory())) throw new UsageError(`${file} is no file.`);
  const tooLarge = (): never => {
    throw new UsageError(`${file} is larger than the 6 MB that Lambda takes.`);
  };
  if (file !== '-' && statSync(file).size > MAX_EVENT_BYTES) tooLarge();
  const bytes = readFileSync(file === '-' ? 0 : file);
  if (bytes.length > MAX_EVENT_BYTES) tooLarge();
  try {
    return JSON.parse(decode(file, bytes).text);
  } catch (error) {
    throw new UsageError(`${file} is not JSON: ${describeError(error)}`);
  }
}
