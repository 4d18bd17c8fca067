import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { invalidSource } from '#environment';
import type { ScanOptions } from './disk.js';
import { statOf } from './read-text.js';

const MODULE = /(?<!\.d|\.test|\.spec)\.([cm]?[jt]s|[jt]sx)$/;

/** The modules beneath a folder, as paths from it, sorted by code unit so that every machine agrees. */
export function listModules(folder: string, { include = '**', exclude = [] }: ScanOptions): string[] {
  if (!statOf(folder)?.isDirectory()) {
    throw invalidSource(`scan() cannot find the folder ${folder}. A path starts from the application's root.`);
  }
  const wanted = picomatch([include].flat(), { ignore: [exclude].flat() });
  const modules: string[] = [];
  const seen = new Set<string>();
  const visit = (prefix: string): void => {
    const real = realpathSync(join(folder, prefix));
    // A link may lead back up.
    if (seen.has(real)) return;
    seen.add(real);
    for (const name of readdirSync(real).sort()) {
      if (name.startsWith('.') || name === 'node_modules') continue;
      if (statOf(join(real, name))?.isDirectory()) visit(`${prefix}${name}/`);
      else if (MODULE.test(name) && wanted(prefix + name)) modules.push(prefix + name);
    }
  };
  visit('');
  return modules.sort();
}
