import { join } from 'node:path';
import { packageOf } from '#conditions';
import { causesOf, describeError } from '#environment';
import { type CheckResult, type CheckTask, type Finding } from '#worker';
import { masked } from '../known-secrets.js';
import { loadApplication, NeedsBeans } from '../load/load-application.js';
import { UsageError } from '../terminal.js';
import { actAsFunction, takeGaps } from './as-function.js';
import { Unknowns } from './unknowns.js';
import { checkContext } from './verdict.js';

/** Checks an entry of a bundle. It makes this process look like the function's, so it needs one of its own. */
export async function checkEntry(task: CheckTask): Promise<CheckResult> {
  const { folder, entry, handler, variables, offline } = task;
  const given = { ...(variables ?? process.env) };
  const gaps = offline ? takeGaps(given) : undefined;
  const hasReadUnknown = actAsFunction(folder, given);

  try {
    const target = join(folder, entry) + (handler ? `#${handler}` : '');
    const contexts = await loadApplication(target, {
      isEntry: true,
      narrows: true,
      preflight: gaps && new Unknowns(gaps),
    });
    const findings = [];
    for (const context of contexts) findings.push(await checkContext(context, {}, gaps));
    return { findings: handler ? amongSeveral(findings) : findings };
  } catch (error) {
    const text = masked(describeError(error)).replaceAll(join(folder, '/'), '');
    if (error instanceof NeedsBeans) return { findings: [], unchecked: text };
    const excuse = excuseFor(error, task, hasReadUnknown() && !(error instanceof UsageError));
    return excuse
      ? { findings: [], unchecked: `${entry} cannot be checked here, because ${excuse}.` }
      : { findings: [], failure: error instanceof UsageError ? text : `${entry} fails as it loads: ${text}` };
  }
}

/** Middleware hides which of a module's contexts a handler has. While one of them is sound, it may be that one. */
function amongSeveral(findings: Finding[]): Finding[] {
  if (findings.every(({ problems }) => problems.length)) return findings;
  const unless = '\n  This is no fault if the handler has another of the contexts of its module.';
  return findings.map(({ problems, uncertain, ...rest }) => ({
    ...rest,
    problems: [],
    uncertain: [...uncertain, ...problems.map((problem) => ({ ...problem, message: problem.message + unless }))],
  }));
}

/** Why a failure to load may well not happen on Lambda. */
function excuseFor(error: unknown, { externals, addonsFor }: CheckTask, readUnknown: boolean): string | undefined {
  const text = describeError(error);
  const codes = causesOf(error).map((cause) => String((cause as NodeJS.ErrnoException | undefined)?.code));
  const external = externals.find((id) => text.includes(`'${id}'`) || text.includes(`'${packageOf(id)}'`));
  if (external && codes.some((code) => code.endsWith('MODULE_NOT_FOUND')))
    return `${external} is external and not installed`;
  if (readUnknown) return 'it reads a variable as it loads whose value only the deployment gives';
  const isLambdaLike = process.platform === 'linux' && process.arch === (addonsFor === 'arm64' ? 'arm64' : 'x64');
  if (addonsFor && !isLambdaLike) return "its native addons are not for this machine's platform";
}
