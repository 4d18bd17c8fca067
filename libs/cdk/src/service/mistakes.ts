import type { Construct } from 'constructs';
import { didYouMean } from '#environment';

/** An error that fails the synth, and says where. */
export function mistake({ node }: Construct, message: string): Error {
  return new Error(`${node.path}: ${message}`);
}

/** Says which of some props has no known name. `what` is how to call one, such as `a function of this service`. */
export function unknownIn(given: object | undefined, known: readonly string[], what: string): string | undefined {
  const [name] = Object.entries(given ?? {}).find(([it, value]) => value !== undefined && !known.includes(it)) ?? [];
  return name && `${name} is not ${what}.${didYouMean(name, known)} There are: ${known.join(', ') || 'none'}.`;
}

export function refuseUnknown(
  scope: Construct,
  given: object | undefined,
  known: readonly string[],
  what: string,
): void {
  const message = unknownIn(given, known, what);
  if (message) throw mistake(scope, message);
}

export function refuseAny(
  scope: Construct,
  given: object,
  names: readonly string[],
  why: (name: string) => string,
): void {
  const name = names.find((it) => Reflect.get(given, it) !== undefined);
  if (name) throw mistake(scope, why(name));
}
