import { notInstalled } from '../../not-installed.js';
import { fromContainer, hasContainerEndpoint } from './container-credentials.js';

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

const RENEW_AHEAD_MS = 5 * 60_000;

/** Credentials that are about to expire are not asked for with each call. */
const MIN_KEPT_MS = 10_000;

/** Finds credentials in variables, at the container's endpoint, or else by the SDK's providers. */
export class CredentialStore {
  private kept: Credentials | undefined;
  private renewAt = 0;
  private renewing: Promise<Credentials> | undefined;
  private ofSdk: (() => Promise<Credentials>) | undefined;

  /** They are there at once unless they have to be fetched. */
  get(): Credentials | Promise<Credentials> {
    // The SDK too lets a profile beat the variables.
    const given = process.env.AWS_PROFILE ? undefined : inVariables();
    if (given) return given;
    if (this.kept && Date.now() < this.renewAt) return this.kept;
    return (this.renewing ??= this.renew().finally(() => (this.renewing = undefined)));
  }

  /** For those that AWS says have expired, as those in a snapshot may have. It says whether there can be others. */
  forget(used: Credentials): boolean {
    if (this.kept === used) this.kept = this.ofSdk = undefined;
    return !!used.expiration;
  }

  private async renew(): Promise<Credentials> {
    try {
      this.kept = await (hasContainerEndpoint() && !process.env.AWS_PROFILE ? fromContainer() : this.fromSdk());
    } catch (error) {
      if (!this.kept || expiryOf(this.kept) <= Date.now()) throw error;
    }
    const expiry = expiryOf(this.kept);
    this.renewAt = Math.min(expiry, Math.max(expiry - RENEW_AHEAD_MS, Date.now() + MIN_KEPT_MS));
    return this.kept;
  }

  private async fromSdk(): Promise<Credentials> {
    this.ofSdk ??= await loadProviders().catch((cause: unknown) => async () => inVariables() ?? noCredentials(cause));
    return this.ofSdk();
  }
}

async function loadProviders(): Promise<() => Promise<Credentials>> {
  const { defaultProvider } = await import('@aws-sdk/credential-provider-node').catch(notInstalled);
  return defaultProvider();
}

function noCredentials(cause: unknown): never {
  const message =
    'There are no AWS credentials in variables. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or for a profile or an instance role install @aws-sdk/credential-provider-node.';
  throw Object.assign(new Error(message, { cause }), { name: 'CredentialsProviderError' });
}

function inVariables(): Credentials | undefined {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN } = process.env;
  return accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN } : undefined;
}

function expiryOf({ expiration }: Credentials): number {
  return expiration?.getTime() || Infinity;
}
