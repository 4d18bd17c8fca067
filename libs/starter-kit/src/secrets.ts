import { isError, learnMembersOf, maskThrown, secretsOf, type Environment } from '#environment';

/** Has a text masked wherever it turns up from now on. Of a JSON object, that goes for the members that seem secret. */
export function markSecret(environment: Environment, text: string): void {
  const secrets = secretsOf(environment);
  if (text.trimStart().startsWith('{')) learnMembersOf(text, secrets);
  else secrets.add(text);
}

/** For a secret source, says that one of the values which it is about to give is no secret. */
export function markNotSecret(environment: Environment, text: string): void {
  secretsOf(environment).ordinary.add(text);
}

/** Masks the known secrets in whatever was thrown. An error stays the same object. */
export function maskError(environment: Environment, thrown: unknown): unknown {
  return maskThrown(thrown, secretsOf(environment));
}

/** A replacer for `JSON.stringify`, which masks the known secrets in each text, number and key. */
export function maskingReplacer(environment: Environment): (key: string, value: unknown) => unknown {
  const secrets = secretsOf(environment);
  /** An object that leads back to itself must come to the same copy, or that would not be seen. */
  let copies: Map<object, object> | undefined;

  return (key, value) => {
    if (!key) copies = undefined;
    if (typeof value !== 'object' || !value) return secrets.maskScalar(value);
    if (Array.isArray(value) || isError(value) || Object.keys(value).every((it) => secrets.mask(it) === it))
      return value;
    const copy =
      copies?.get(value) ?? Object.fromEntries(Object.entries(value).map(([name, it]) => [secrets.mask(name), it]));
    (copies ??= new Map()).set(value, copy);
    return copy;
  };
}
