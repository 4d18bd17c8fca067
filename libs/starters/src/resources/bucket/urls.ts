import aws4 from 'aws4';
import { invalidValue, refuseUnknown } from '../errors.js';
import { secondsOf } from '../seconds.js';
import { checkedKey, checkedType, type Site } from './site.js';
import type { UrlOptions } from './types.js';

const MAX_SECONDS = 7 * 86_400;

/** The key with which the SDK is asked where the bucket is. */
const PLACEHOLDER = 'key';

interface Place {
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
}

export async function downloadUrl(site: Site, key: string, options: UrlOptions = {}): Promise<string> {
  refuseUnknown(options, ['expiresIn'], 'downloadUrl()');
  return presigned(site, 'GET', key, options);
}

export async function uploadUrl(
  site: Site,
  key: string,
  options: UrlOptions & { readonly contentType?: string } = {},
): Promise<string> {
  refuseUnknown(options, ['expiresIn', 'contentType'], 'uploadUrl()');
  return presigned(site, 'PUT', key, options);
}

/** The SDK's own presigner signs the checksum of an empty body, and does not hold a client to the content type. */
async function presigned(
  site: Site,
  method: string,
  key: string,
  { expiresIn = '15m', contentType }: UrlOptions & { readonly contentType?: string },
): Promise<string> {
  const query = `X-Amz-Expires=${secondsOf(expiresIn, 'expiresIn', [1, MAX_SECONDS])}`;
  const pathOfKey = pathOf(checkedKey(key, site));
  const headers = checkedType(contentType) ? { 'content-type': contentType } : {};
  const { protocol, hostname, port, path } = await placeOf(site);
  const { region, credentials } = site.client.config;

  const host = port ? `${hostname}:${port}` : hostname;
  const request = { method, host, headers, service: 's3', region: await region(), signQuery: true };
  const signed = aws4.sign(
    { ...request, path: `${path.slice(0, -PLACEHOLDER.length)}${pathOfKey}?${query}` },
    await credentials(),
  );
  return `${protocol}//${host}${signed.path}`;
}

/** Clients resolve the segments `.` and `..` before they send a URL. S3 reads an escaped slash as any other. */
function pathOf(key: string): string {
  const segments = key.split('/');
  const hasDots = segments.some((segment) => segment === '.' || segment === '..');
  if (hasDots && segments.length === 1)
    throw invalidValue(`No URL can lead to the key "${key}", as clients take it for a folder. Use another key.`);
  const escaped = (segment: string): string =>
    encodeURIComponent(segment).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  return segments.map(escaped).join(hasDots ? '%2F' : '/');
}

/** The SDK knows the host and the style of path for each partition and setting. Its request is taken before it is sent. */
async function placeOf({ client, commands, Bucket }: Site): Promise<Place> {
  const command = new commands.GetObject({ Bucket, Key: PLACEHOLDER });
  const take = async ({ request }: { readonly request: unknown }): Promise<{ response: object; output: never }> => ({
    response: {},
    output: { $metadata: {}, request } as never,
  });
  // That is before a tracer, which would record a call.
  command.middlewareStack.add(() => take, { step: 'build', priority: 'high' });
  const { output } = await command.resolveMiddleware(client.middlewareStack, client.config, {})(command);
  return Reflect.get(output, 'request');
}
