import type { Environment } from 'beanboot';

/** The ARN of something in the function's own account. `settings` names the service in `aws.<service>.region`. */
export function arnIn(environment: Environment, service: string, settings: string, rest: string): string {
  const region = environment.get(`aws.${settings}.region`)?.trim() || '${aws.region}';
  return ['arn', '${aws.partition}', service, region, '${aws.account}', rest].join(':');
}
