import { prop, type Prop } from 'beanboot';

/** The oldest that the starters are tested with. */
export const POWERTOOLS_VERSIONS = '>=2.26';

export function serviceName(): Prop<string | undefined> {
  return prop.string().optional().describe('In metrics, traces and log lines');
}
