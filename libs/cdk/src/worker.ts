// The caller's side of the process that bundles and checks. CDK cannot await, and a check has to load the application.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BundleOptions } from '#bundler';
import type { Problem } from '#environment';
import type { Assembled } from '#manifest';

export interface BundleTask {
  readonly options: Omit<BundleOptions, 'outdir'>;
  /** An empty folder to write into. */
  readonly scratch: string;
}

/** A bundle that lies in a folder away from its project. */
export interface StagedBundle {
  readonly folder: string;
  readonly entry: string;
  readonly externals: readonly string[];
  readonly addonsFor?: BundleOptions['architecture'];
}

export type BundleResult = (StagedBundle & { readonly warnings: readonly string[] }) | { readonly failure: string };

export interface CheckTask extends StagedBundle {
  /** The export that Lambda will call. */
  readonly handler?: string;
  /** All that the function will have. The default is those of this process. */
  readonly variables?: Readonly<Record<string, string>>;
  /** No source but files is called. */
  readonly offline?: boolean;
}

/** What a check found in one context. */
export interface Finding {
  readonly handlers: readonly string[];
  readonly beans: number;
  readonly problems: readonly Problem[];
  /** Problems that go away with some of the values that the check could not know. */
  readonly uncertain: readonly Problem[];
  readonly notes: readonly string[];
  /** Whether its handlers reply with their failed records. */
  readonly reportsFailures: boolean;
  /** Whether any of the notes is about settings. */
  readonly hasSettingsNotes: boolean;
}

export interface CheckResult {
  readonly findings: readonly Finding[];
  /** Why the entry will not load. */
  readonly failure?: string;
  /** Why it could not be loaded here, though it may load on Lambda. */
  readonly unchecked?: string;
}

export interface DescribeTask extends StagedBundle {
  readonly variables: Readonly<Record<string, string>>;
  /** Those of them whose values only the deployment gives, with what stands for each in the manifest. */
  readonly deployed: Readonly<Record<string, { readonly placeholder: string; readonly isArn: boolean }>>;
  /** The export to describe, if not all. */
  readonly only?: string;
}

export interface Description extends Assembled {
  /** Problems with settings, which a deployment may yet give. */
  readonly unmet: readonly string[];
}

export type DescribeResult = Description | { readonly failure: string };

/** Runs an entry whose scripts are staged, without a network. */
export interface TrialTask {
  readonly folder: string;
  readonly entry: string;
}

export interface CacheTask extends TrialTask {
  /** The source of each script, by its path. */
  readonly sources: Readonly<Record<string, string>>;
}

/** Its bytes are in Base64. */
export interface CacheResult {
  readonly node: string;
  readonly probe: string;
  /** Why the entry did not load, if it did not. Then all its code is compiled, and not just what a start runs. */
  readonly whyNoRun?: string;
  readonly byChunk: Readonly<Record<string, string>>;
}

export interface AnalysisTask extends TrialTask {
  /** The export that Lambda calls. Empty, it is not known. */
  readonly inUse: string;
}

export interface AnalysisResult {
  /** The scripts that were loaded, each with the bean whose factory asked for it, if any did. */
  readonly loaded: readonly (readonly [path: string, bean?: string | null])[];
  /** What kept the start from being like a healthy one. */
  readonly caveats: readonly string[];
}

export type Task = BundleTask | CheckTask | DescribeTask | CacheTask | AnalysisTask;

/** Lambda gives init 10 s, and a machine that builds may be much slower. */
const CHECK_TIMEOUT_MS = 120_000;

export function bundleInWorker(task: BundleTask): BundleResult {
  return run<BundleResult>(task, { cwd: task.options.root });
}

export function checkInWorker(task: CheckTask): CheckResult {
  return { findings: [], ...runAsFunction<CheckResult>(task) };
}

export function describeInWorker(task: DescribeTask): DescribeResult {
  return runAsFunction<DescribeResult>(task);
}

function runAsFunction<Result>(task: CheckTask | DescribeTask): Result | { readonly failure: string } {
  // Lambda switches these off.
  const flags = ['--no-experimental-require-module', '--no-experimental-detect-module'];
  const known = flags.filter((flag) => process.allowedNodeEnvironmentFlags.has(flag));
  const env = task.variables && bareVariables(task.folder);
  return run<Result>(task, { flags: known, env, timeout: CHECK_TIMEOUT_MS });
}

/** It has this process's flags, since the cache holds only for those. */
export function cacheInWorker(task: CacheTask): CacheResult | { readonly failure: string } {
  const env = { ...bareVariables(task.folder), NODE_OPTIONS: process.env.NODE_OPTIONS };
  return run<CacheResult>(task, { flags: process.execArgv, env, timeout: CHECK_TIMEOUT_MS });
}

export function analyzeInWorker(task: AnalysisTask): AnalysisResult | { readonly failure: string } {
  return run<AnalysisResult>(task, { timeout: CHECK_TIMEOUT_MS });
}

/** A module that calls AWS as it loads must not find the credentials of whoever builds it. */
function bareVariables(home: string): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, HOME: home, USERPROFILE: home };
}

function run<Result>(
  task: Task,
  { flags = [], ...options }: { flags?: string[]; cwd?: string; env?: NodeJS.ProcessEnv; timeout?: number },
): Result | { readonly failure: string } {
  const worker = join(createRequire(import.meta.url).resolve('beanboot/package.json'), '../dist/worker.js');
  const scratch = mkdtempSync(join(tmpdir(), 'beanboot-'));
  const resultFile = join(scratch, 'result.json');
  try {
    const { error, status, stderr } = spawnSync(process.execPath, [...flags, worker], {
      ...options,
      input: JSON.stringify({ task, resultFile }),
      stdio: ['pipe', 'ignore', 'pipe'],
      encoding: 'utf8',
      killSignal: 'SIGKILL',
      maxBuffer: 2 ** 26,
    });
    if (existsSync(resultFile)) return JSON.parse(readFileSync(resultFile, 'utf8'));
    const what = 'entry' in task ? `Loading ${task.entry}` : 'Bundling';
    return {
      failure:
        `${what} did not finish (${error?.message ?? `exit code ${status}`}). ${stderr?.slice(-2000) ?? ''}`.trim(),
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
