import { literal } from '../session.js';
import { exporting, fileNamesOf, hasToWait, loaderOf, PRELUDE, tableOf } from './loader.js';
import type { Scripts } from './scripts.js';

/**
 * One file with each chunk as text, which is compiled when that chunk loads. In esbuild's own single file, V8 parses
 * every library whether or not it is used, and then each of its modules once more.
 */
export function oneFileOf(scripts: Scripts): string {
  const loading = `${hasToWait(scripts) ? 'await ' : ''}load(${literal(scripts.entry)})`;
  return [
    PRELUDE,
    fileNamesOf(scripts),
    tableOf(scripts, (path) => `() => ${literal(scripts.chunks.get(path)?.code)}`),
    'const scriptFor = (id) => new Script(chunks[id][1](), { filename: fileOf(id) });',
    loaderOf(scripts),
    exporting(scripts, loading),
  ].join('\n');
}
