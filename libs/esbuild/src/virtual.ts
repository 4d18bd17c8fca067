import type { OnLoadResult } from 'esbuild';
import { attempt, type Session } from './session.js';

/** A kind of module that the plugin writes itself. Its specifier carries the data that it is written from. */
export interface VirtualModule<Data> {
  specifierFor(data: Data): string;
  serve(session: Session, load: (data: Data) => OnLoadResult | Promise<OnLoadResult>): void;
}

export function virtualModule<Data>(kind: string, { sideEffects = false } = {}): VirtualModule<Data> {
  const prefix = `beanboot:${kind}?`;
  const namespace = `beanboot-${kind}`;
  return {
    specifierFor: (data) => prefix + encodeURIComponent(JSON.stringify(data)),
    serve({ build }, load) {
      build.onResolve({ filter: new RegExp(`^beanboot:${kind}\\?`) }, ({ path }) => ({
        path: decodeURIComponent(path.slice(prefix.length)),
        namespace,
        sideEffects,
      }));
      build.onLoad({ filter: /^/, namespace }, ({ path }) => attempt(async () => load(JSON.parse(path))));
    },
  };
}
