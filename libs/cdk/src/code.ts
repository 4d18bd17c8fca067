import { createHash, randomUUID } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, extname, join, relative } from 'node:path';
import { AssetHashType, BundlingOutput, DockerImage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { bundleInWorker, type BundleTask, type StagedBundle } from './worker.js';

type Staged = StagedBundle & { readonly warnings: readonly string[] };

export interface CodeOptions extends Omit<BundleTask['options'], 'entries' | 'split'> {
  readonly entry: string;
}

export interface Bundling {
  readonly key: string;
  readonly root: string;
  make(): Staged;
  /** What Lambda's handler setting calls the entry. */
  readonly module: string;
  /** The bundle, unless CDK had no use for it, as when it only lists stacks. */
  staged(): Staged | undefined;
}

/** The bundles of each app, by their options. */
const bundles = new WeakMap<object, Map<string, Staged>>();

/** An entry's bundle, which is made at most once for an app. */
export function bundleFor(scope: Construct, { entry, root = rootOf(entry), ...rest }: CodeOptions): Bundling {
  const options = { ...rest, root, entries: [entry], split: true };
  const key = JSON.stringify(options);
  const made = bundles.get(scope.node.root) ?? new Map<string, Staged>();
  bundles.set(scope.node.root, made);
  // Lambda takes the first dot for the end of the file's name.
  const module = basename(entry, extname(entry)).replaceAll('.', '-');

  function make(): Staged {
    const other = made.get(
      JSON.stringify({ ...options, architecture: options.architecture === 'arm64' ? 'x86_64' : 'arm64' }),
    );
    // Only native addons make a bundle one architecture's.
    const staged = made.get(key) ?? (other && !other.addonsFor ? other : bundle(options, module));
    made.set(key, staged);
    return staged;
  }
  return { key, root, module, make, staged: () => made.get(key) };
}

export function codeFor(scope: Construct, { key, root, make }: Bundling): Code {
  const tryBundle = (outputDir: string): boolean => {
    cpSync(make().folder, outputDir, { recursive: true });
    return true;
  };
  return Code.fromAsset(root, {
    assetHashType: AssetHashType.OUTPUT,
    bundling: {
      local: { tryBundle },
      // CDK wants an image, though it is never used, and tells one bundling from another by the options here.
      image: DockerImage.fromRegistry('unused'),
      environment: {
        BEANBOOT_BUNDLE: createHash('sha256')
          .update(key + appIdOf(scope))
          .digest('hex'),
      },
      outputType: BundlingOutput.NOT_ARCHIVED,
    },
  });
}

const appIds = new WeakMap<object, string>();

/** CDK remembers what it has bundled across apps, which would leave a second app without a bundle to check. */
function appIdOf({ node: { root } }: Construct): string {
  const id = appIds.get(root) ?? randomUUID();
  appIds.set(root, id);
  return id;
}

const scratchFolders: string[] = [];

function bundle(options: BundleTask['options'], module: string): Staged {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'beanboot-')));
  if (scratchFolders.push(scratch) === 1) {
    process.once('exit', () => scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
  }

  const result = bundleInWorker({ options, scratch });
  if ('failure' in result)
    throw new Error(
      `${options.entries.map((entry) => relative('', entry)).join()} cannot be bundled.\n${result.failure}`,
    );
  const entry = module + extname(result.entry);
  renameSync(join(result.folder, result.entry), join(result.folder, entry));
  return { ...result, entry };
}

/** One CDK app often deploys several services, so the working directory says little. */
function rootOf(entry: string): string {
  const hasConfig = (folder: string): boolean =>
    !!statSync(folder, { throwIfNoEntry: false })?.isDirectory() &&
    readdirSync(folder).some((name) => /^application(-.+)?\.(ya?ml|json|properties)$/.test(name));
  const isProject = (folder: string): boolean =>
    ['package.json', 'project.json'].some((name) => existsSync(join(folder, name)));

  for (let folder = dirname(entry); dirname(folder) !== folder; folder = dirname(folder)) {
    if (isProject(folder) || hasConfig(folder) || hasConfig(join(folder, 'config'))) return folder;
  }
  return process.cwd();
}
