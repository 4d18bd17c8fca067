import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Annotations, Stack } from 'aws-cdk-lib';
import { Function, Runtime, RuntimeFamily, type FunctionProps } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { BeanbootOptions } from 'beanboot/esbuild';
import { codeFor, type FunctionCode } from './code.js';
import { variablesOf } from './variables.js';
import { checkInWorker } from './worker.js';

export interface BeanbootFunctionProps
  extends Omit<FunctionProps, 'code' | 'handler' | 'runtime'>, Omit<BeanbootOptions, 'root' | 'architecture'> {
  /** The module that exports the handler: a path from the working directory, or a file URL. */
  readonly entry: string | URL;
  /** The export to call. The default is `handler`. */
  readonly handler?: string;
  /** The default is Node.js 24. */
  readonly runtime?: Runtime;
  /** The application's folder. The default is the nearest above the entry that has config files or is a project. */
  readonly root?: string | URL;
  /** Packages to leave out, because a layer or the runtime brings them. */
  readonly external?: readonly string[];
  /** The default is `esm`. */
  readonly format?: 'esm' | 'cjs';
  /** The default is true. */
  readonly minify?: boolean;
  /** Writes source maps. Node uses them with `NODE_OPTIONS=--enable-source-maps`. */
  readonly sourcemap?: boolean;
  /** With false, wrong wiring does not fail the synth. */
  readonly check?: boolean;
}

/**
 * A function whose code is bundled at synth, once for all the functions of an entry. Wiring that cannot work with the
 * function's variables fails the synth.
 *
 * @example
 * new BeanbootFunction(stack, 'Api', { entry: 'src/handlers.ts', handler: 'http', profiles: ['prod'] });
 */
export class BeanbootFunction extends Function {
  constructor(scope: Construct, id: string, props: BeanbootFunctionProps) {
    const { entry, root, handler = 'handler', runtime = defaultRuntime(), check = true, ...rest } = props;
    const {
      properties,
      profiles,
      files,
      modules,
      copy,
      external,
      format = 'esm',
      minify = true,
      sourcemap,
      ...others
    } = rest;
    if (runtime.family !== RuntimeFamily.NODEJS)
      throw new TypeError(`${id} has the runtime ${runtime.name}. Give it one of Node.js.`);

    const bundled = codeFor(scope, {
      ...{ properties, profiles, files, modules, copy, external, format, minify, sourcemap },
      entry: existing(entry, 'isFile', `The entry of ${id}`),
      root: root && existing(root, 'isDirectory', `The root of ${id}`),
      architecture: props.architecture?.name === 'arm64' ? 'arm64' : 'x86_64',
    });
    super(scope, id, { ...others, runtime, code: bundled.code, handler: `${bundled.module}.${handler}` });

    for (const warning of bundled.staged()?.warnings ?? []) warn(this, warning);
    // Validation comes last, when grants and addEnvironment() have had their say.
    if (check) this.node.addValidation({ validate: () => problemsOf(this, bundled, handler) });
  }
}

/** Made by name, since a CDK from before that runtime has no constant for it. */
function defaultRuntime(): Runtime {
  return Runtime.NODEJS_24_X ?? new Runtime('nodejs24.x', RuntimeFamily.NODEJS);
}

function existing(given: string | URL, kind: 'isFile' | 'isDirectory', what: string): string {
  const path = given && (String(given).startsWith('file:/') ? fileURLToPath(given) : resolve(String(given)));
  if (path && existsSync(path) && statSync(path)[kind]()) return path;
  throw new TypeError(
    `${what}, ${path}, is no ${kind === 'isFile' ? 'file' : 'folder'}. A path starts from the working directory.`,
  );
}

/** An app may be synthesized many times, as in tests. */
const verdicts = new WeakMap<Function, { readonly key: string; readonly problems: string[] }>();

function problemsOf(lambda: Function, bundled: FunctionCode, handler: string): string[] {
  const staged = Stack.of(lambda).bundlingRequired && bundled.staged();
  if (!staged) return [];
  const variables = variablesOf(lambda, `${bundled.module}.${handler}`);
  const key = JSON.stringify(variables);
  const known = verdicts.get(lambda);
  if (known?.key === key) return known.problems;

  const { findings, failure, unchecked } = checkInWorker({ ...staged, handler, variables, offline: true });
  if (unchecked) warn(lambda, unchecked);
  for (const { code, message } of findings.flatMap(({ uncertain }) => uncertain)) {
    warn(lambda, `Unless a value that is unknown at synth mends it, ${code}: ${message}`);
  }
  const faults = findings.flatMap((finding) => finding.problems).map(({ code, message }) => `${code}: ${message}`);
  const problems = failure ? [failure] : faults;
  verdicts.set(lambda, { key, problems });
  return problems;
}

function warn(construct: Construct, message: string): void {
  Annotations.of(construct).addWarning(`beanboot: ${message}`);
}
