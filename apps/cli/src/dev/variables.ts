import { devNull } from 'node:os';

/** Each of these leads an AWS SDK to real credentials, or past the endpoint that it is given. */
const WAYS_TO_AN_ACCOUNT =
  /^AWS_((DEFAULT_)?PROFILE|(SESSION|SECURITY)_TOKEN|CONTAINER_.*|WEB_IDENTITY_.*|ROLE_.*|BEARER_TOKEN_.*|CREDENTIAL_.*|ACCOUNT_ID|IGNORE_CONFIGURED_ENDPOINT_URLS|USE_(FIPS|DUALSTACK)_ENDPOINT)$/;

/** The variables of the service's process. Given the stand-ins' endpoint, AWS clients get that and dummy credentials. */
export function runtimeVariables(root: string, endpoint: string | undefined): NodeJS.ProcessEnv {
  const own: NodeJS.ProcessEnv = { ...process.env, LAMBDA_TASK_ROOT: root };
  if (!endpoint) return own;
  return {
    ...Object.fromEntries(Object.entries(own).filter(([name]) => !WAYS_TO_AN_ACCOUNT.test(name))),
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy-secret-access-key',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_REGION: own.AWS_REGION || own.AWS_DEFAULT_REGION || 'us-east-1',
    AWS_ENDPOINT_URL: own.AWS_ENDPOINT_URL || endpoint,
  };
}
