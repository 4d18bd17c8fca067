import { toDuration } from 'beanboot/starter-kit';
import { invalidValue, limitExceeded } from './errors.js';

/** Seconds, as AWS counts them, or text with a unit, such as `'5m'`. */
export type Duration = number | string;

/** It rounds up, so that nothing comes or ends sooner than was asked. */
export function secondsOf(given: Duration, option: string, [least, most]: readonly [number, number]): number {
  const seconds = Math.ceil(
    (typeof given === 'number' ? given * 1000 : (toDuration(String(given), 's') ?? NaN)) / 1000,
  );
  if (!(seconds >= least))
    throw invalidValue(`${option} is no duration of ${least} s or more. Give seconds, or text such as '5m'.`);
  if (seconds > most)
    throw limitExceeded(`${option} is ${seconds} s, and AWS allows ${most} s at most. A bare number counts seconds.`);
  return seconds;
}
