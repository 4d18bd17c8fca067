import { toScript, type Script } from './to-script.js';

/** An entry and the chunks that it can load, as scripts. V8 can compile those from text or from a cache. */
export interface Scripts {
  readonly entry: string;
  readonly format: 'esm' | 'cjs';
  /** By the paths of the files that they were. Each is the source of a function. */
  readonly chunks: ReadonlyMap<string, Script>;
}

/** There are none if a file of the entry cannot be a script. `files` are those of a build in ES modules. */
export async function scriptsOf(
  entry: string,
  files: ReadonlyMap<string, Uint8Array>,
  { format, isStrict }: { readonly format: Scripts['format']; readonly isStrict: boolean },
): Promise<Scripts | undefined> {
  const start = `(function(require,_$load${format === 'cjs' ? ',module,__filename,__dirname' : ''}){`;
  const chunks = new Map<string, Script>();
  const reached = new Set([entry]);
  for (const path of reached) {
    const script = await toScript(path, Buffer.from(files.get(path) ?? []).toString(), (other) => files.has(other));
    if (!script) return;
    chunks.set(path, { ...script, code: `${start}${isStrict ? '"use strict";' : ''}${script.code}})` });
    for (const other of [...script.required, ...script.mayLoad]) if (files.has(other)) reached.add(other);
  }
  return { entry, format, chunks };
}

/** The entry and the chunks that load with it. */
export function loadedAtOnce({ entry, chunks }: Scripts): Script[] {
  const reached = new Set([entry]);
  for (const path of reached) for (const other of chunks.get(path)?.required ?? []) reached.add(other);
  return [...reached].flatMap((path) => chunks.get(path) ?? []);
}
