import type { Entry } from './given.js';

/** Those that Lambda tries, in its order, and then those that `beanboot invoke` does. */
const EXTENSIONS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts', '.tsx'];

const entries = /* @__PURE__ */ new Map<string, Promise<Entry | undefined>>();

/** The entry that `_HANDLER` names, if there is one and its exports can be seen. */
export function loadEntry(): Promise<Entry | undefined> {
  const { _HANDLER: handler = '', LAMBDA_TASK_ROOT: root = '' } = process.env;
  const [, stem, name] = /^((?:.*\/)?[^/.]+)\.([^/]+)$/.exec(handler) ?? [];
  if (!stem || !name) return Promise.resolve(undefined);

  const entry =
    entries.get(handler) ??
    exportsOf(process.getBuiltinModule('path').resolve(root, stem)).then(
      (exports) => exports && { exports, name },
      (error) => void console.warn(`beanboot: every handler is built, as the one in use cannot be told: ${error}`),
    );
  entries.set(handler, entry);
  return entry;
}

async function exportsOf(stem: string): Promise<object | undefined> {
  const shown: object | undefined = Reflect.get(
    globalThis,
    Symbol.for(`beanboot.exports of ${stem.replace(/.*[\\/]/, '')}`),
  );
  if (shown) return shown;

  const { realpathSync, statSync } = process.getBuiltinModule('fs');
  const found = EXTENSIONS.map((it) => stem + it).find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (!found) return;
  const file = realpathSync(found);
  return process.getBuiltinModule('module').createRequire(file).cache[file]?.exports ?? namespaceOf(file);
}

/**
 * The exports of an ES module that may still be awaiting a handler's `ready`, which rules out waiting for its import.
 * A module that exports them again is linked before any code runs. Its first import hands them over by throwing, which
 * also keeps the entry from running if it has not been loaded. The two import each other, so one has to be a file.
 */
async function namespaceOf(file: string): Promise<object> {
  const { mkdtempSync, rmSync, writeFileSync } = process.getBuiltinModule('fs');
  const urlOf = (path: string): string => process.getBuiltinModule('url').pathToFileURL(path).href;
  const { TMPDIR, TEMP } = process.env;
  const folder = mkdtempSync(`${TMPDIR || TEMP || '/tmp'}/beanboot-`);
  const probe = urlOf(`${folder}/probe.mjs`);
  const thrower = `import { entry } from ${JSON.stringify(probe)}; throw { entry };`;
  try {
    writeFileSync(
      new URL(probe),
      `import "data:text/javascript,${encodeURIComponent(thrower)}"; export * as entry from ${JSON.stringify(urlOf(file))};`,
    );
    return await import(probe).catch((thrown) => thrown?.entry ?? Promise.reject(thrown));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
