import aws4 from 'aws4';
import type { Outgoing } from './connections.js';
import type { Credentials } from './credentials.js';
import type { Service } from './service.js';

export interface Unsigned {
  readonly service: Pick<Service, 'signingName'>;
  readonly url: URL;
  readonly region: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export function signed(
  { service, url, region, headers, body }: Unsigned,
  credentials: Credentials,
  stamp: string,
): Outgoing {
  const request = aws4.sign(
    {
      method: 'POST',
      host: url.host,
      path: url.pathname + url.search,
      service: service.signingName,
      region,
      headers: { ...headers, 'X-Amz-Date': stamp, 'user-agent': 'beanboot' },
      body,
    },
    credentials,
  );
  return { method: 'POST', url, headers: request.headers as Outgoing['headers'], body };
}
