// Writes the code that runs a bundle's scripts in place of Node's loader of modules.
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { literal } from '../session.js';
import { loadedAtOnce, type Scripts } from './scripts.js';
import { placeOfExports } from './show-exports.js';

/**
 * Defines `load`, which gives a module's exports, or a promise of them if it has to wait. It expects `scriptFor` to
 * give the `vm.Script` of a chunk, and `chunks` to list what each imports at its top.
 */
export function loaderOf({ entry, format }: Scripts): string {
  const meta = `{ get url() { return builtIn('url').pathToFileURL(__filename).href; } }`;
  return `
    const loaded = new Map(), failures = new Map();
    const isPromise = (it) => it instanceof Promise;

    function load(id) {
      if (failures.has(id)) throw failures.get(id);
      try {
        if (!loaded.has(id)) loaded.set(id, Object.hasOwn(chunks, id) ? withNeeds(id) : builtIn(id) ?? external(id));
      } catch (error) {
        failures.set(id, error);
        throw error;
      }
      return loaded.get(id);
    }
    // Without the mark, all of the module would be taken for its default export.
    const external = (id) => import(id).then((module) => ({ ...module, __esModule: true }));

    function withNeeds(id) {
      const required = chunks[id][0], values = [];
      const from = (at) => {
        for (; at < required.length; at++) {
          const value = load(required[at]);
          if (isPromise(value)) return value.then((it) => ((values[at] = it), from(at + 1)));
          values[at] = value;
        }
        return run(id, (specifier) => values[required.indexOf(specifier)]);
      };
      return from(0);
    }

    function run(id, require) {
      let exports;
      const _$load = async (other, options) => (Object.hasOwn(chunks, other) ? (await 0, load(other)) : import(other, options));
      _$load.meta = ${format === 'esm' ? 'import.meta' : meta};
      _$load.exports = (getters) => {
        exports = Object.defineProperty(getters, Symbol.toStringTag, { value: 'Module' });
        if (id === ${literal(entry)}) ${placeOfExports(entry)} = getters;
      };
      scriptFor(id).runInThisContext()(require, _$load${format === 'cjs' ? ', module, __filename, __dirname' : ''});
      return _$load.done ? _$load.done.then(() => exports) : exports;
    }`;
}

export const PRELUDE = `const builtIn = process.getBuiltinModule, { Script } = builtIn('vm');`;

/** Defines `fileOf`, for the whole path of a chunk. Libraries such as pino find files from where their caller is. */
export function fileNamesOf({ entry, format }: Scripts): string {
  const toOutdir = posix.relative(posix.dirname(`/${entry}`), '/');
  const folder = format === 'esm' ? 'import.meta.dirname' : '__dirname';
  return `const fileOf = (id) => builtIn('path').join(${folder}, ${literal(toOutdir)}, id);`;
}

/** `chunks` for the loader. `placeOf` gives code for what `scriptFor` needs. */
export function tableOf({ chunks }: Scripts, placeOf: (path: string) => string): string {
  const rows = Array.from(
    chunks,
    ([path, { required }]) => `${literal(path)}: [${literal(required)}, ${placeOf(path)}]`,
  );
  return `const chunks = {\n${rows.join(',\n')} };`;
}

/** Whether loading the entry gives a promise. */
export function hasToWait(scripts: Scripts): boolean {
  return loadedAtOnce(scripts).some(
    ({ awaits, required }) => awaits || required.some((id) => !scripts.chunks.has(id) && !isBuiltin(id)),
  );
}

/** Exports what `loading` gives, under the entry's names. */
export function exporting({ entry, format, chunks }: Scripts, loading: string): string {
  const names = chunks.get(entry)?.exports ?? [];
  const lines = names.map((name, at) =>
    format === 'esm'
      ? `const export${at} = main[${literal(name)}]; export { export${at} as ${/^[\w$]+$/.test(name) ? name : literal(name)} };`
      : `exports[${literal(name)}] = main[${literal(name)}];`,
  );
  const mark = format === 'cjs' ? `Object.defineProperty(exports, '__esModule', { value: true });` : '';
  return [`const main = ${loading};`, mark, ...lines].join('\n');
}
