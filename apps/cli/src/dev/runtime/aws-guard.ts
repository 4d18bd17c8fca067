import { Socket } from 'node:net';

/** AWS's services, databases and function URLs, and the addresses at which a machine of its own gets credentials. */
const AWS_HOSTS =
  /(^|\.)(amazonaws\.(com|com\.cn|eu)|(api|on)\.aws)\.?$|^169\.254\.(169\.254|170\.\d+)$|^\[?fd00:ec2:/i;

/** Dummy credentials are not enough: code may bring its own, and a database's address has its password in it. */
export function refuseAwsConnections(): void {
  const { connect } = Socket.prototype;
  Socket.prototype.connect = function (this: Socket, ...args: unknown[]) {
    const host = hostIn(args.flat());
    if (!AWS_HOSTS.test(host)) return Reflect.apply(connect, this, args);
    const refusal = new Error(`beanboot dev does not connect to ${host}. To let it reach AWS, run it with --aws.`);
    process.nextTick(() => this.destroy(refusal));
    return Object.assign(this, { connecting: true });
  };
}

/** They are options, or a port and a host. */
function hostIn([target, host]: unknown[]): string {
  return String(typeof target === 'object' ? Reflect.get(Object(target), 'host') : host);
}
