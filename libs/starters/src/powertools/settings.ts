import { prop, type Prop } from 'beanboot';
import { withSynonyms } from 'beanboot/starter-kit';

/** The oldest that the starters are tested with. */
export const POWERTOOLS_VERSIONS = '>=2.26';

export function serviceName(): Prop<string | undefined> {
  return prop.string().optional().describe('In metrics, traces and log lines');
}

/** Powertools also takes a single letter. */
export function flag(): Prop<boolean> {
  return withSynonyms(prop.boolean(), { y: 'yes', t: 'true', n: 'no', f: 'false' });
}
