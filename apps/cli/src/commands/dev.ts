import { resolve } from 'node:path';
import { StandInServers } from '#stand-ins';
import { RuntimeProcess } from '../dev/runtime-process.js';
import { serve } from '../dev/server.js';
import { Service } from '../dev/service.js';
import { runtimeVariables } from '../dev/variables.js';
import { Watcher } from '../dev/watcher.js';
import { parseTarget } from '../load/find-handler.js';
import type { PlanOptions } from '../load/load-application.js';
import { checkModule, useRoot } from '../load/load-module.js';
import { usualHandlersModule, usualMainModule } from '../load/usual-modules.js';
import { print, UsageError } from '../terminal.js';

interface Options extends PlanOptions {
  readonly port: number;
  readonly timeout: number;
  readonly aws?: boolean;
}

/**
 * This process has the server, the watcher and the stand-ins, which outlast a reload. The service itself runs in
 * another, which is replaced at each change, so that nothing of the old code stays behind.
 */
export async function dev(given: string | undefined, options: Options): Promise<void> {
  useRoot(options.root);
  const root = resolve(options.root ?? '');
  const target = given ?? usualHandlersModule(options.root) ?? usualMainModule(options.root);
  if (!target) throw new UsageError('Name the module that exports the handlers. There is no src/handlers.ts here.');
  const { file, name } = parseTarget(target);
  checkModule(file);

  const { profile, set, aws = false } = options;
  const launch = { file, name, profile, set, aws, timeout: options.timeout * 1000 };
  const standIns = new StandInServers({ note: print, warn: print });
  const env = runtimeVariables(root, aws ? undefined : await standIns.awsUrl(root));
  const watcher = new Watcher(root, (change) => service.reload(change));
  const service = new Service(launch, () => new RuntimeProcess(launch, env, standIns, (path) => watcher.add(path)));

  const stopped = untilSignal();
  try {
    const server = await serve(service, options.port);
    print(`Serving ${file} at ${server.url}\nIts beans and settings are at ${server.url}/_beanboot`);
    await watcher.ready;
    service.reload();
    await stopped;
    server.close();
  } finally {
    await Promise.all([watcher.close(), service.close()]);
    await standIns.close();
  }
}

/** npm hands a Ctrl-C on to a process that has had it from the terminal, so a second signal means nothing more. */
function untilSignal(): Promise<void> {
  return new Promise((stop) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop());
  });
}
