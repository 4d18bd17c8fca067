import type { Finding } from '#worker';
import { print } from '../terminal.js';

/** `subject` is what to call the context, such as `With prod, the context`. */
export function printFinding(subject: string, { handlers, beans, problems, uncertain, notes }: Finding): void {
  const counts = [plural(beans, 'bean'), ...(handlers.length ? [`for ${handlers.join(', ')}`] : [])].join(', ');
  print(
    problems.length ? `- ${subject} has ${plural(problems.length, 'problem')}.` : `+ ${subject} is sound: ${counts}.`,
  );
  for (const { code, message } of problems) print(`\n${code}: ${message}\n`);
  for (const { code, message } of uncertain) print(`\nUnless what is unknown here mends it, ${code}: ${message}\n`);
  for (const note of notes) print(`  Note: ${note}`);
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
