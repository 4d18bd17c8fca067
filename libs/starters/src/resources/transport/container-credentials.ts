// Under SnapStart, on ECS and on EKS, credentials come from an endpoint beside the process.
import { watcherFor } from '../../aws/timeouts.js';
import { Connections } from './connections.js';

interface Issued {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string | undefined;
  readonly expiration: Date;
}

const ECS_HOST = '169.254.170.2';

/** Loopback, and the agents of ECS and EKS. To any other host, the token would cross a network in the clear. */
const PLAIN_HOSTS = /^(localhost|127(\.\d+){3}|\[::1\]|169\.254\.170\.23?|\[fd00:ec2::23\])$/;

const ATTEMPTS = 3;
const TIMEOUT_MS = 1000;

export function hasContainerEndpoint(): boolean {
  return !!(process.env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || process.env.AWS_CONTAINER_CREDENTIALS_FULL_URI);
}

export async function fromContainer(): Promise<Issued> {
  const url = endpoint();
  const connections = new Connections(watcherFor({ connectTimeout: undefined, requestTimeout: TIMEOUT_MS }, 'total'));
  try {
    for (let attempt = 1; ; attempt++) {
      try {
        return await ask(connections, url);
      } catch (cause) {
        const why = (cause as Error).name === 'TimeoutError' ? 'It did not answer in time.' : (cause as Error).message;
        if (attempt === ATTEMPTS) throw refusal(`The container's endpoint at ${url.host} gave no credentials. ${why}`);
      }
    }
  } finally {
    connections.close();
  }
}

function endpoint(): URL {
  const { AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: relative, AWS_CONTAINER_CREDENTIALS_FULL_URI: full = '' } =
    process.env;
  const text = relative ? `http://${ECS_HOST}${relative}` : full;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'https:' || (url?.protocol === 'http:' && PLAIN_HOSTS.test(url.hostname))) return url;
  throw refusal(
    'AWS_CONTAINER_CREDENTIALS_FULL_URI has to be HTTPS, or name a loopback address or the agent of ECS or EKS.',
  );
}

async function ask(connections: Connections, url: URL): Promise<Issued> {
  const { AWS_CONTAINER_AUTHORIZATION_TOKEN: given, AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: file } = process.env;
  const token = file ? process.getBuiltinModule('fs').readFileSync(file, 'utf8').trim() : given;
  const headers = token ? { authorization: token } : {};
  const { status, text } = await connections.exchange({ method: 'GET', url, headers }, undefined);
  if (status !== 200) throw new Error(`It answered with the status ${status}.`);

  const { AccessKeyId: accessKeyId, SecretAccessKey: secretAccessKey, Token: sessionToken, Expiration } = parsed(text);
  if (!accessKeyId || !secretAccessKey) throw new Error('Its reply lacks AccessKeyId or SecretAccessKey.');
  return { accessKeyId, secretAccessKey, sessionToken, expiration: new Date(Expiration ?? NaN) };
}

/** The parser's own error would quote the text. */
function parsed(text: string): Record<string, string | undefined> {
  try {
    return Object(JSON.parse(text));
  } catch {
    throw new Error('Its reply is no JSON.');
  }
}

function refusal(message: string): Error {
  return Object.assign(new Error(message), { name: 'CredentialsProviderError' });
}
