import { join } from 'node:path';
import { describeError } from '#environment';
import type { DescribeResult, DescribeTask } from '#worker';
import { actAsFunction, takeGaps } from '../check/as-function.js';
import { masked } from '../known-secrets.js';
import { UsageError } from '../terminal.js';
import { Markers } from './markers.js';
import { describeService } from './survey.js';

/** Describes an entry of a bundle. It makes this process look like a function's, so it needs one of its own. */
export async function describeEntry({
  folder,
  entry,
  variables,
  deployed,
  only,
}: DescribeTask): Promise<DescribeResult> {
  const markers = new Markers();
  const given: NodeJS.ProcessEnv = { ...variables };
  for (const [name, { placeholder, isArn }] of Object.entries(deployed)) given[name] = markers.for(placeholder, isArn);
  const gaps = takeGaps(given);
  actAsFunction(folder, given);
  try {
    return await describeService(join(folder, entry), { gaps, markers, isOpenEnded: false, only });
  } catch (error) {
    const text = masked(describeError(error)).replaceAll(join(folder, '/'), '');
    return { failure: error instanceof UsageError ? text : `${entry} fails as it loads: ${text}` };
  }
}
