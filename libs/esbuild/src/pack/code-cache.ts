import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { literal } from '../session.js';
import { exporting, fileNamesOf, loaderOf, PRELUDE, tableOf } from './loader.js';
import type { Scripts } from './scripts.js';

/** V8's compiled code, from the Node that it holds for. */
export interface CodeCache {
  /** Its version, platform and architecture, as `NODE` puts them. */
  readonly node: string;
  /** That of `PROBE`. V8 refuses it exactly when it would refuse the rest, as it does under other flags. */
  readonly probe: Uint8Array;
  readonly byChunk: ReadonlyMap<string, Uint8Array>;
}

export const PROBE = '"probe"';

export const nodeOf = ({ version, platform, arch }: NodeJS.Process): string => `${version} ${platform} ${arch}`;
const NODE = '`${process.version} ${process.platform} ${process.arch}`';

/** Whether a script from this Node's cache keeps the name that it was made under, wherever it runs. */
export const KEEPS_FILE_NAMES: boolean = parseInt(process.versions.node) < 22;

/** A function under this global hears of each script that a staged entry compiles. */
export const ON_SCRIPT: unique symbol = Symbol.for('beanboot.on script');

export const ordinaryOf = (entry: string): string => entry.replace(/\.\w+$/, '.ordinary$&');
export const cacheFileOf = (entry: string): string => entry.replace(/\.\w+$/, '.code-cache');

/**
 * The entry that runs the scripts from their cache, or else the ordinary bundle, and the file with both scripts and cache.
 * Without a cache, it is the staged entry that one is made from.
 */
export function withCodeCache(scripts: Scripts, entry: string, cache?: CodeCache): Map<string, Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  const add = (part: Uint8Array = new Uint8Array()): string => (
    parts.push(part),
    `[${size}, ${(size += part.length)}]`
  );

  const hash = createHash('sha256');
  for (const { code } of scripts.chunks.values()) hash.update(code);
  for (const part of cache?.byChunk.values() ?? []) hash.update(part);
  const stamp = hash.digest('hex').slice(0, 16);
  const table = tableOf(
    scripts,
    (path) => `${add(Buffer.from(scripts.chunks.get(path)?.code ?? ''))}, ${add(cache?.byChunk.get(path))}`,
  );
  // At the end, it also shows that the file is whole.
  const stampAt = add(Buffer.from(stamp));

  const isEsm = scripts.format === 'esm';
  const [file, ordinary] = [cacheFileOf(entry), ordinaryOf(entry)].map((path) => basename(path));
  const start = `load(${literal(scripts.entry)})`;
  const fallback = `${isEsm ? 'import' : 'require'}(${literal(`./${ordinary}`)})`;
  const code = `${PRELUDE}
    const path = ${isEsm ? 'import.meta.dirname' : '__dirname'} + ${literal(`/${file}`)};
    let file;
    function read([start, end]) {
      const bytes = Buffer.allocUnsafe(end - start);
      return bytes.subarray(0, builtIn('fs').readSync((file ??= builtIn('fs').openSync(path)), bytes, 0, bytes.length, start));
    }
    ${table}
    ${fileNamesOf(scripts)}
    ${cache ? fromCache(cache, stamp, stampAt) : STAGED}
    ${loaderOf(scripts)}
    const refusal = whyNot();
    if (refusal) console.warn('beanboot: the code cache was not used, as ' + refusal + '. Build it where the function runs, with the same flags.');
    ${exporting(scripts, `${isEsm ? 'await ' : ''}(refusal ? ${fallback} : ${start})`)}`;
  return new Map([
    [entry, Buffer.from(code.replace(/^ {4}/gm, ''))],
    [cacheFileOf(entry), Buffer.concat(parts)],
  ]);
}

function fromCache({ node, probe }: CodeCache, stamp: string, stampAt: string): string {
  return `
    const scriptFor = (id) => new Script(read(chunks[id][1]).toString(), { filename: fileOf(id), cachedData: read(chunks[id][2]) });
    function whyNot() {
      if (${NODE} !== ${literal(node)}) return ${literal(`it is for Node ${node}, and this is `)} + ${NODE};
      const cachedData = Buffer.from(${literal(Buffer.from(probe).toString('base64'))}, 'base64');
      if (new Script(${literal(PROBE)}, { cachedData }).cachedDataRejected) return "V8's flags differ from those of the build";
      if (!builtIn('fs').existsSync(path) || String(read(${stampAt})) !== ${literal(stamp)}) return 'its file is missing, or is of another build';
    }`;
}

const STAGED = `
    const whyNot = () => {};
    function scriptFor(id) {
      const script = new Script(read(chunks[id][1]).toString(), { filename: ${KEEPS_FILE_NAMES ? 'id' : 'fileOf(id)'} });
      globalThis[Symbol.for(${literal(ON_SCRIPT.description)})](id, script);
      return script;
    }`;
