import { isOfAnotherRelease, plannerOf, type Context } from '#context';

const contexts = new Set<Context>();

/** Has everything that the command prints keep this context's secrets. One of another release masks its own errors. */
export function keepSecretsOf(context: Context): void {
  if (!isOfAnotherRelease(context)) contexts.add(context);
}

export function masked(text: string): string {
  const all = new Set(Array.from(contexts, (context) => plannerOf(context).environment?.secrets));
  for (const secrets of all) text = secrets?.mask(text) ?? text;
  return text;
}

/** A copy of plain data, with each of its texts masked. */
export function maskedThroughout<T>(data: T): T {
  return JSON.parse(JSON.stringify(data), (_, it) => (typeof it === 'string' ? masked(it) : it));
}
