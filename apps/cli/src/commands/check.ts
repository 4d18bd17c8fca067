import { loadContext, type PlanOptions } from '../load/load-context.js';
import { print } from '../terminal.js';

/** Each `--profile` is a check of its own. */
export async function check(module: string | undefined, { profile, set }: PlanOptions): Promise<void> {
  const plan = await loadContext(module);
  for (const names of profile ?? [undefined]) {
    const {
      problems,
      beans,
      notes = [],
    } = await (await plan({ set, profile: names === undefined ? names : [names] })).report();
    const subject = names === undefined ? 'The context' : `With ${names}, the context`;
    const count = beans.filter(({ status }) => status === 'registered').length;
    print(
      problems.length
        ? `- ${subject} has ${plural(problems.length, 'problem')}.`
        : `+ ${subject} is sound: ${plural(count, 'bean')}.`,
    );
    for (const { code, message } of problems) print(`\n${code}: ${message}\n`);
    for (const note of notes) print(`  Note: ${note}`);
    if (problems.length) process.exitCode = 1;
  }
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
