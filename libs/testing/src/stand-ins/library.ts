import { createRequire } from 'node:module';
import { join } from 'node:path';
import { findPackage } from '#installed';

/** A package of the application's. It is loaded by a computed name, so that no bundler follows it. */
export function installedLibrary<T>(name: string, root: string): T | undefined {
  return findPackage(name, root) ? createRequire(join(root, 'package.json'))(name) : undefined;
}

export function howToInstall(service: string, name: string): string {
  return `${service} has no address. For a stand-in, run: npm install --save-dev ${name}`;
}
