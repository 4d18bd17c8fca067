import { execFile, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build, type BuildOptions } from 'esbuild';
import { measured } from './measured.js';

export const REPOSITORY = resolve(import.meta.dirname, '../../..');
export const WORK = join(REPOSITORY, 'apps/bench/.work');
const PEERS = join(REPOSITORY, 'apps/bench/peers');

/** What NestJS loads only if it is there. */
const NEST_OPTIONALS = [
  '@nestjs/microservices',
  '@nestjs/websockets',
  '@nestjs/platform-express',
  'class-validator',
  'class-transformer',
];

export function prepare(): void {
  if (!existsSync(join(PEERS, 'node_modules/.package-lock.json'))) execSync('npm ci', { cwd: PEERS, stdio: 'inherit' });
  execSync('node tools/build.mjs', { cwd: REPOSITORY, stdio: 'inherit' });
  rmSync(WORK, { recursive: true, force: true });
  write('package.json', '{ "type": "module" }');
}

export function write(name: string, text: string): string {
  const path = join(WORK, name.replace(/[^\w./-]+/g, '-'));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** The usual minified esbuild bundle, in one file. */
export async function bundle(name: string, source: string, more?: Pick<BuildOptions, 'mainFields'>): Promise<string> {
  const entry = write(`${name}.js`, source);
  const outfile = entry.replace(/\.js$/, '.bundle.mjs');
  const options = {
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
  } as const;
  const { outputFiles } = await build({
    ...options,
    ...more,
    entryPoints: [entry],
    nodePaths: [join(PEERS, 'node_modules')],
    external: NEST_OPTIONALS,
    write: false,
  });
  const { text } = measured(outputFiles[0]);
  // Only a bundle that needs `require` pays for making it.
  const shim = text.includes('Dynamic require of')
    ? 'const require=process.getBuiltinModule("module").createRequire(import.meta.url);'
    : '';
  writeFileSync(outfile, shim + text);
  return outfile;
}

/**
 * Writes a module into a project that has only beanboot and these libraries, and gives its path. Inside the repository,
 * every starter would find its library.
 */
export function projectWith(libraries: readonly string[], source: string): string {
  const root = mkdtempSync(join(tmpdir(), 'beanboot-bench-'));
  process.once('exit', () => rmSync(root, { recursive: true, force: true }));
  for (const name of ['package.json', 'dist']) {
    cpSync(join(REPOSITORY, name), join(root, 'node_modules/beanboot', name), { recursive: true });
  }
  for (const name of [...libraries, 'aws4'])
    symlinkSync(join(REPOSITORY, 'node_modules', name), join(root, 'node_modules', name));
  const dependencies = Object.fromEntries(['beanboot', ...libraries].map((name) => [name, '*']));
  writeFileSync(join(root, 'package.json'), JSON.stringify({ type: 'module', dependencies }));
  writeFileSync(join(root, 'handlers.js'), source);
  return join(root, 'handlers.js');
}

/** Runs `beanboot build`, and gives the bundle's entry. */
export async function beanbootBuild(
  entry: string,
  name: string,
  cwd = WORK,
  flags: string[] = [],
  binary?: string,
): Promise<string> {
  const outdir = join(WORK, name);
  await node([join(REPOSITORY, 'dist/cli.js'), 'build', entry, '--outdir', outdir, ...flags], { cwd, node: binary });
  return join(outdir, entry.replace(/^.*[\\/]|\.[jt]s$/g, '') + (flags.includes('cjs') ? '.cjs' : '.mjs'));
}

/** Runs a fresh process, and gives the last line that it prints. */
export async function node(
  args: readonly string[],
  options: { cwd?: string; env?: Record<string, string>; node?: string } = {},
): Promise<string> {
  const env = { PATH: process.env.PATH, ...lambdaVariables, ...options.env };
  const { stdout } = await promisify(execFile)(options.node ?? process.execPath, args, {
    cwd: options.cwd ?? WORK,
    env,
    timeout: 600_000,
  });
  return measured(stdout.trim().split('\n').at(-1));
}

export async function measure<T>(...args: Parameters<typeof node>): Promise<T> {
  return JSON.parse(await node(...args));
}

/** About as many variables as Lambda sets, since beanboot reads them. The credentials are dummies. */
const lambdaVariables = {
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
  AWS_REGION: 'us-east-1',
  AWS_DEFAULT_REGION: 'us-east-1',
  AWS_EXECUTION_ENV: 'AWS_Lambda_nodejs22.x',
  AWS_LAMBDA_FUNCTION_NAME: 'bench',
  AWS_LAMBDA_FUNCTION_VERSION: '$LATEST',
  AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '512',
  AWS_LAMBDA_INITIALIZATION_TYPE: 'on-demand',
  AWS_LAMBDA_LOG_GROUP_NAME: '/aws/lambda/bench',
  AWS_LAMBDA_LOG_STREAM_NAME: 'bench',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  AWS_XRAY_CONTEXT_MISSING: 'LOG_ERROR',
  LANG: 'en_US.UTF-8',
  TZ: 'UTC',
  _HANDLER: 'index.handler',
};

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (measured(sorted[(sorted.length - 1) >> 1]) + measured(sorted[sorted.length >> 1])) / 2;
}

/** The median ratio of two trials within a round. A slow spell of the machine hits both, and so cancels out. */
export function pairedRatio(ours: readonly number[], theirs: readonly number[]): number {
  return median(ours.map((value, round) => value / measured(theirs[round])));
}

/** Runs each trial once a round, starting further along each time, so that drift in the machine hits all alike. */
export async function interleave<T>(
  rounds: number,
  trials: ReadonlyMap<string, () => Promise<T>>,
): Promise<Map<string, T[]>> {
  const entries = [...trials];
  const results = new Map(entries.map(([name]) => [name, [] as T[]]));
  for (let round = 0; round < rounds; round++) {
    for (const at of entries.keys()) {
      const [name, trial] = measured(entries[(at + round) % entries.length]);
      measured(results.get(name)).push(await trial());
    }
  }
  return results;
}
