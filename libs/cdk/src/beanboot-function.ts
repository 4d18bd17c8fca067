import { Stack } from 'aws-cdk-lib';
import { Function, Runtime, RuntimeFamily, type EnvironmentOptions, type FunctionProps } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { BUNDLE_PROPS, codeOptionsOf, type BundleProps } from './bundle-props.js';
import { bundleFor, codeFor, type Bundling } from './code.js';
import { mappingsDeafToFailures } from './mappings.js';
import { variablesOf } from './variables.js';
import { warn } from './warn.js';
import { checkInWorker, type CheckResult } from './worker.js';

export interface BeanbootFunctionProps extends Omit<FunctionProps, 'code' | 'handler' | 'runtime'>, BundleProps {
  /** The module that exports the handler: a path from the working directory, or a file URL. */
  readonly entry: string | URL;
  /** The export to call. The default is `handler`. */
  readonly handler?: string;
  /** The default is Node.js 24. */
  readonly runtime?: Runtime;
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
    const { handler = 'handler', runtime = defaultRuntime(), check = true } = props;
    checkRuntime(runtime, id);
    const own: readonly string[] = [...BUNDLE_PROPS, 'entry', 'check'];
    const others = Object.fromEntries(Object.entries(props).filter(([name]) => !own.includes(name)));

    const bundled = bundleFor(scope, codeOptionsOf(props, id));
    super(scope, id, { ...others, runtime, code: codeFor(scope, bundled), handler: `${bundled.module}.${handler}` });

    for (const warning of bundled.staged()?.warnings ?? []) warn(this, warning);
    // Validation comes last, when grants and addEnvironment() have had their say.
    if (check) this.node.addValidation({ validate: () => problemsOf(this, bundled, handler) });
  }

  override addEnvironment(key: string, value: string, options?: EnvironmentOptions): this {
    givenVariables.set(this, { ...givenVariables.get(this), [key]: value });
    return super.addEnvironment(key, value, options);
  }
}

/** The base class adds the first ones before this class can have any field. */
const givenVariables = new WeakMap<Function, Readonly<Record<string, string>>>();

/** Those that a function has been given so far, with their tokens. */
export function environmentOf(lambda: BeanbootFunction): Readonly<Record<string, string>> {
  return givenVariables.get(lambda) ?? {};
}

/** beanboot needs Node 20.16, which Lambda's runtime for 20 has passed. */
function checkRuntime({ name, family }: Runtime, id: string): void {
  const [, version = 20] = /^nodejs(\d*)(\.|$)/.exec(name) ?? [];
  if (family !== RuntimeFamily.NODEJS) throw new TypeError(`${id} has the runtime ${name}. Give it one of Node.js.`);
  if (Number(version) < 20)
    throw new TypeError(
      `${id} has the runtime ${name}, on which its bundle cannot run. Give it Node.js 20 or later, or leave runtime out.`,
    );
}

/** Made by name, since a CDK from before that runtime has no constant for it. */
function defaultRuntime(): Runtime {
  return Runtime.NODEJS_24_X ?? new Runtime('nodejs24.x', RuntimeFamily.NODEJS);
}

/** An app may be synthesized many times, as in tests. */
const verdicts = new WeakMap<Function, { readonly key: string; readonly result: CheckResult }>();

function problemsOf(lambda: Function, bundled: Bundling, handler: string): string[] {
  const staged = Stack.of(lambda).bundlingRequired && bundled.staged();
  if (!staged) return [];
  const variables = variablesOf(lambda, `${bundled.module}.${handler}`);
  const key = JSON.stringify(variables);
  const known = verdicts.get(lambda);
  const isKnown = known?.key === key;
  const result = isKnown ? known.result : checkInWorker({ ...staged, handler, variables, offline: true });
  verdicts.set(lambda, { key, result });
  if (!isKnown) for (const warning of warningsOf(lambda, result)) warn(lambda, warning);

  const { findings, failure } = result;
  return failure
    ? [failure]
    : findings.flatMap(({ problems }) => problems).map(({ code, message }) => `${code}: ${message}`);
}

function warningsOf(lambda: Function, { findings, unchecked }: CheckResult): string[] {
  const uncertain = findings.flatMap((finding) => finding.uncertain);
  const deaf =
    findings.length && findings.every(({ reportsFailures }) => reportsFailures) ? mappingsDeafToFailures(lambda) : [];
  return [
    ...(unchecked ? [unchecked] : []),
    ...uncertain.map(({ code, message }) => `Unless a value that is unknown at synth mends it, ${code}: ${message}`),
    ...deaf.map(
      (path) =>
        `This handler replies with its failed records, and ${path} would take that for a success and drop them. Give that event source reportBatchItemFailures: true.`,
    ),
  ];
}
