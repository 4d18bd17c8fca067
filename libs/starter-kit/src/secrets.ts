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

/** Lambda reads a line's level and time, and finds its message by name. */
const HEAD = /^\{\s*"level": ?"\w+"|"timestamp": ?"\d{4}-[\d:.TZ+-]{16,26}"|"message":/;

const JSON_TOKEN = new RegExp(String.raw`(${HEAD.source})|("[^"\\]*(?:\\.[^"\\]*)*")|-?\d[\d.eE+-]*`, 'g');

/** Masks the known secrets in each key, string and number of a log line or other JSON, which stays JSON. */
export function maskJson(environment: Environment, json: string): string {
  const secrets = secretsOf(environment);
  return json.replace(JSON_TOKEN, (token: string, head?: string, quoted?: string) => {
    if (head) return token;
    const text: string = quoted ? JSON.parse(quoted) : token;
    const masked = secrets.mask(text);
    return masked === text ? token : JSON.stringify(masked);
  });
}
