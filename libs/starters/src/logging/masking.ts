import type { Environment } from 'beanboot';
import { maskingReplacer } from 'beanboot/starter-kit';

const HEAD = /^\{"level":"\w+"(?:,"timestamp":"[^"]*")?/;
const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*":?|-?\d[\d.eE+-]*/g;

/** The destination, with secrets masked in what is written to it. pino's own hook for this came only with 9.6. */
export function masking<D extends { write(line: string): unknown }>(destination: D, environment: Environment): D {
  const replacer = maskingReplacer(environment);
  const write = (line: string): unknown => destination.write(maskLine(line, (text) => replacer('', text)));
  return new Proxy(destination, {
    get(target, name) {
      const member: unknown = name === 'write' ? write : Reflect.get(target, name);
      return typeof member === 'function' && member !== write && name !== 'constructor' ? member.bind(target) : member;
    },
  });
}

/** Masks inside each key, string and number, so that the line stays JSON. Lambda reads its head, which is left alone. */
function maskLine(line: string, mask: (text: string) => unknown): string {
  const head = HEAD.exec(line)?.[0] ?? '';
  const rest = line.slice(head.length).replace(TEXT_OR_NUMBER, (token) => {
    if (token === '"message":') return token;
    const isKey = token.endsWith(':');
    const text: string = token.startsWith('"') ? JSON.parse(isKey ? token.slice(0, -1) : token) : token;
    const masked = mask(text);
    return masked === text ? token : JSON.stringify(masked) + (isKey ? ':' : '');
  });
  return head + rest;
}
