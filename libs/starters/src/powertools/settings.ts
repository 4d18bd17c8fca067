import { prop, type Prop } from 'beanboot';
import { toBoolean, withSynonyms } from 'beanboot/starter-kit';

/** The oldest that the starters are tested with. */
export const POWERTOOLS_VERSIONS = '>=2.26';

export function serviceName(): Prop<string | undefined> {
  return prop.string().optional().describe('In metrics, traces and log lines');
}

/** Powertools also takes a single letter. */
const LETTERS: Readonly<Record<string, string>> = { y: 'yes', t: 'true', n: 'no', f: 'false' };

export function flag(): Prop<boolean> {
  return withSynonyms(prop.boolean(), LETTERS);
}

/** Reads such a flag where nothing is bound. */
export function isOn(text = ''): boolean {
  return !!toBoolean(String(LETTERS[text.trim().toLowerCase()] ?? text));
}
