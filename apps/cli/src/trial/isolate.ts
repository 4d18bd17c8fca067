import { syncBuiltinESMExports } from 'node:module';
import type { TrialTask } from '#worker';

const refusal = (): Error =>
  Object.assign(new Error('There is no network while a build tries the start.'), { code: 'ENETUNREACH' });

/** Makes this process look like the function's, and keeps it from reaching any other. Its errors go unheard. */
export function isolate({ folder }: TrialTask): void {
  process.chdir(folder);
  process.env.LAMBDA_TASK_ROOT = folder;
  process.env.AWS_LAMBDA_FUNCTION_NAME ??= 'local-function';
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  process.on('uncaughtException', () => {});

  const { Socket } = process.getBuiltinModule('net');
  Socket.prototype.connect = function (this: InstanceType<typeof Socket>) {
    process.nextTick(() => this.destroy(refusal()));
    return Object.assign(this, { connecting: true });
  };
  const dns = process.getBuiltinModule('dns');
  const datagrams = process.getBuiltinModule('dgram').Socket.prototype;
  for (const holder of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    refuse(holder, /^(lookup|resolve|reverse)/);
  refuse(datagrams, /^(send|connect)/);
  // Neither another process nor another thread would be held to this.
  refuse(process.getBuiltinModule('child_process'), /^(exec|fork|spawn)/);
  refuse(process.getBuiltinModule('worker_threads'), /^Worker$/);
  syncBuiltinESMExports();
}

function refuse(holder: object, names: RegExp): void {
  for (const name of Object.getOwnPropertyNames(holder).filter((it) => names.test(it))) {
    Reflect.set(holder, name, function () {
      throw refusal();
    });
  }
}

/** Lambda gives init no longer. */
const INIT_LIMIT_MS = 10_000;

export function withinInitLimit<T>(work: Promise<T>): Promise<T> {
  const late = new Promise<never>((_, reject) =>
    setTimeout(reject, INIT_LIMIT_MS, new Error('It took more than 10 s.')),
  );
  return Promise.race([work, late]);
}
