import { learnMembersOf, maskThrown, secretsOf, type Environment } from '#environment';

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
