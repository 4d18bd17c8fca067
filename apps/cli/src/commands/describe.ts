import { UNKNOWN } from '#environment';
import { Markers } from '../describe/markers.js';
import { describeService } from '../describe/survey.js';
import { textOf } from '../describe/text.js';
import { masked } from '../known-secrets.js';
import type { PlanOptions } from '../load/load-application.js';
import { useRoot } from '../load/load-module.js';
import { usualHandlersModule } from '../load/usual-modules.js';
import { writeOutput } from '../output.js';
import { print, UsageError } from '../terminal.js';

interface DescribeOptions extends PlanOptions {
  readonly json?: boolean;
  readonly output?: string;
}

export async function describe(
  module: string | undefined,
  { json, output, ...options }: DescribeOptions,
): Promise<void> {
  useRoot(options.root);
  const [file, only] = (module ?? usualHandlersModule(options.root) ?? '').split('#');
  if (!file) throw new UsageError('Name the module that exports the handlers. There is no src/handlers.ts here.');

  // Conditions and the ids of secrets are to go by Lambda's variables, and not by this machine's.
  const markers = new Markers();
  const region = markers.for('aws.region');
  Object.assign(process.env, { AWS_REGION: region, AWS_DEFAULT_REGION: region, AWS_LAMBDA_FUNCTION_NAME: UNKNOWN });

  const { manifest, problems, unmet } = await describeService(file, {
    ...options,
    only,
    gaps: {},
    markers,
    isOpenEnded: true,
  });
  if (!Object.keys(manifest.functions).length) throw new UsageError(`${file} exports no handler ${only}.`);
  if (problems.length) throw new Error(`${file} cannot be deployed.\n\n${problems.join('\n\n')}`);

  // It has names and no values, and a name that was masked would name nothing.
  if (json || output) writeOutput(JSON.stringify(manifest, undefined, 2), output);
  else print(textOf(manifest));
  for (const problem of unmet) console.error(masked(`The deployment has to mend this too. ${problem}`));
}
