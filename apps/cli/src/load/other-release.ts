import { isOfAnotherRelease } from '#context';
import { UsageError } from '../terminal.js';

/** A bundle has a copy of beanboot of its own, and the command can look only into that of its own release. */
export function otherRelease(): UsageError {
  return new UsageError(
    'This module has another release of beanboot than the command, which cannot look into it. If it is a bundle, build it again. Otherwise install beanboot only once.',
  );
}

export function refuseOtherRelease(context: unknown): void {
  if (isOfAnotherRelease(context)) throw otherRelease();
}
