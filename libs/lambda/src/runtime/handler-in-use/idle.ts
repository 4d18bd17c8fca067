// Only lazy initialization loads this. It imports no code that the rest of a bundle has.
import { loadEntry } from './entry.js';
import type { Entry } from './given.js';

/** Whether the function is known to call another handler than the one with this `ready`. */
export async function isIdle(ready: Promise<void>, given: Entry | 'all' | undefined): Promise<boolean> {
  const entry = given ?? (await loadEntry());
  if (typeof entry !== 'object') return false;

  const { exports, name } = entry;
  const inUse = [name, `default.${name}`]
    .map((path) => readyOf(path.split('.').reduce(memberOf, exports)))
    .find(Boolean);
  if (inUse) return inUse !== ready;
  // Middleware hides the one in use, or the module has yet to make it. It is none of those under other names.
  return isAmong(exports, ready);
}

function readyOf(handler: unknown): unknown {
  return typeof handler === 'function' ? Reflect.get(handler, 'ready') : undefined;
}

/** Handlers may be exported inside an object, as in `api.handler`. */
function isAmong(exports: object, ready: Promise<void>, isNested = false): boolean {
  return Object.getOwnPropertyNames(exports).some((name) => {
    // The getters of an exported object may do anything.
    const member = isNested ? Object.getOwnPropertyDescriptor(exports, name)?.value : memberOf(exports, name);
    return (
      readyOf(member) === ready || (!isNested && typeof member === 'object' && !!member && isAmong(member, ready, true))
    );
  });
}

function memberOf(holder: unknown, name: string): unknown {
  try {
    return Object(holder)[name];
  } catch {
    // The module has not come to that export yet.
    return undefined;
  }
}
