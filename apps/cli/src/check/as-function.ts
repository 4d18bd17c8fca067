import { UNKNOWN } from '#environment';
import type { Gaps } from './unknowns.js';

/** Makes this process look like the function in a folder. It gives whether a variable has been read whose value is unknown. */
export function actAsFunction(folder: string, variables: NodeJS.ProcessEnv): () => boolean {
  let readUnknown = false;
  let isListing = false;
  process.chdir(folder);
  process.env = new Proxy<NodeJS.ProcessEnv>(
    { AWS_LAMBDA_FUNCTION_NAME: 'local-function', ...variables, LAMBDA_TASK_ROOT: folder },
    {
      // Planning copies all the variables at once, and knows how to treat these.
      ownKeys(all) {
        isListing = true;
        queueMicrotask(() => (isListing = false));
        return Reflect.ownKeys(all);
      },
      get(all, name: string) {
        readUnknown ||= !isListing && !!all[name]?.includes?.(UNKNOWN);
        return all[name];
      },
    },
  );
  return () => readUnknown;
}

/** Takes out the variables that steer beanboot itself but whose values are unknown, and says what that leaves open. */
export function takeGaps(variables: NodeJS.ProcessEnv): Gaps {
  const take = (pattern: RegExp): boolean => {
    const names = Object.keys(variables).filter((name) => pattern.test(name) && variables[name]?.includes(UNKNOWN));
    for (const name of names) delete variables[name];
    return names.length > 0;
  };
  return {
    profiles: take(/BEANBOOT_PROFILES_/i),
    settings: take(/BEANBOOT_(CONFIG_|APPLICATION_JSON)/i),
    imports: take(/BEANBOOT_(AUTOCONFIGURE|MAIN)_/i),
  };
}
