// The part of it that is used. Installed here, it would bring every AWS credential provider into the example's bundle.
declare module '@aws-sdk/rds-signer' {
  export class Signer {
    constructor(options: { hostname: string; port: number; username: string; region?: string });
    getAuthToken(): Promise<string>;
  }
}
