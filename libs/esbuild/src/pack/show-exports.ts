import { basename } from 'node:path';
import { literal } from '../session.js';

/** Code for the place where lazy initialization looks for an entry's exports, while that is still loading. */
export function placeOfExports(entry: string): string {
  return `globalThis[Symbol.for(${literal(`beanboot.exports of ${basename(entry).replace(/\..*/, '')}`)})]`;
}

/** Code that puts an entry's exports there. esbuild lists them in one clause, at the end of the file. */
export function showingExports(entry: string, code: string): string {
  const clause = [...code.matchAll(/(?:^|[;}])export ?\{([\w$\s,]*)\};$/gm)].at(-1)?.[1] ?? '';
  const getters = clause.split(',').flatMap((item) => {
    const [local, name = local] = item.trim().split(/\s+as\s+/);
    return local ? `get ${name}(){return ${local}}` : [];
  });
  return getters.length ? `${placeOfExports(entry)}={${getters.join()}};` : '';
}
