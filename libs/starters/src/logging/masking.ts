import type { Environment } from 'beanboot';
import { maskJson } from 'beanboot/starter-kit';

/** The destination, with secrets masked in what is written to it. pino's own hook for this came only with 9.6. */
export function masking<D extends { write(line: string): unknown }>(destination: D, environment: Environment): D {
  const write = (line: string): unknown => destination.write(maskJson(environment, line));
  return new Proxy(destination, {
    get(target, name) {
      const member: unknown = name === 'write' ? write : Reflect.get(target, name);
      return typeof member === 'function' && member !== write && name !== 'constructor' ? member.bind(target) : member;
    },
  });
}
