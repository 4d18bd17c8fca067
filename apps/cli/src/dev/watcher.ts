import { createHash } from 'node:crypto';
import { readFileSync, watch as watchFolder, type FSWatcher as FolderWatcher } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { describeError } from '#environment';
import { print } from '../terminal.js';

export interface Change {
  /** The first of the files that changed together. */
  readonly path: string;
  /** Whether a process that has loaded libraries ahead may have the wrong ones. */
  readonly touchesLibraries: boolean;
}

/** An editor saves in several steps, and a formatter or git touches several files. */
const QUIET_MS = 50;

const SOURCES = /\.([cm]?[jt]sx?|ya?ml|properties)$|^\.env|^(application|package|tsconfig).*\.json$/;
const TESTS = /\.(test|spec)\.\w+$/;
const OTHER_FOLDERS = /^(\..*|node_modules|dist|cdk\.out|coverage)$/;
const LIBRARY_LISTS = /^\.?(package|tsconfig).*\.json$|^pnpm-lock\.yaml$/;

/** Watches the sources under a root, where a new file may matter too, and any other file that it is told of. */
export class Watcher {
  readonly ready: Promise<void>;
  readonly #sources: FSWatcher;
  /** The other files are watched through their folders, since an editor may save by replacing a file. */
  readonly #folders = new Map<string, FolderWatcher>();
  readonly #others = new Set<string>();
  /** Of each source that has changed, as it last was. */
  readonly #hashes = new Map<string, string | undefined>();
  #changed: string[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly root: string,
    private readonly onChange: (change: Change) => void,
  ) {
    this.#sources = watch(root, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path, stats) => (stats?.isFile() ? !this.#isSource(path) : !!stats && this.#isElsewhere(path)),
    })
      .on('all', (_, path) => this.#isSource(path) && this.#hear(path))
      .on('error', (error) => print(`Some changes may be missed: ${describeError(error)}`));
    this.ready = new Promise((resolve) => this.#sources.once('ready', resolve));
    // npm writes this when it has installed everything.
    this.add(join(root, 'node_modules/.package-lock.json'));
  }

  /** The file need not exist yet, though its folder must. */
  add(path: string): void {
    if (this.#isSource(path)) return;
    this.#others.add(path);
    const folder = dirname(path);
    if (this.#folders.has(folder)) return;
    try {
      const hear = (_: string, name: string | null): void => {
        if (name && this.#others.has(join(folder, name))) this.#hear(join(folder, name));
      };
      this.#folders.set(
        folder,
        watchFolder(folder, hear).on('error', () => this.#folders.delete(folder)),
      );
    } catch {
      // Settings are looked for in folders that few projects have.
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    for (const watcher of this.#folders.values()) watcher.close();
    await this.#sources.close();
  }

  #isSource(path: string): boolean {
    return SOURCES.test(basename(path)) && !TESTS.test(path) && !this.#isElsewhere(dirname(path));
  }

  #isElsewhere(folder: string): boolean {
    return relative(this.root, folder)
      .split(sep)
      .some((name) => OTHER_FOLDERS.test(name));
  }

  /** A service may write a file as it starts, and so at every reload. */
  #differs(path: string): boolean {
    const hash = hashOf(path);
    const differs = !this.#hashes.has(path) || this.#hashes.get(path) !== hash;
    this.#hashes.set(path, hash);
    return differs;
  }

  #hear(path: string): void {
    this.#changed.push(path);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const paths = [...new Set(this.#changed.splice(0))].filter((it) => !this.#isSource(it) || this.#differs(it));
      if (!paths.length) return;
      this.onChange({
        path: relative('', paths[0] ?? path),
        touchesLibraries: paths.some((it) => LIBRARY_LISTS.test(basename(it))),
      });
    }, QUIET_MS);
  }
}

/** There is none for a file that is gone. */
function hashOf(path: string): string | undefined {
  try {
    return createHash('sha256').update(readFileSync(path)).digest('hex');
  } catch {
    return undefined;
  }
}
