import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { create } from 'tar';
import { OWN_FOLDER } from '../own-folder.js';

const { version, files }: { version: string; files: string[] } = JSON.parse(
  readFileSync(join(OWN_FOLDER, 'package.json'), 'utf8'),
);

export const TARBALL = `beanboot-${version}.tgz`;

/** What `npm pack` would give, without the build that it would run first. */
export function packOwnPackage(): Promise<Buffer> {
  const entries = ['package.json', 'README.md', 'LICENSE', ...files].filter((it) => existsSync(join(OWN_FOLDER, it)));
  return buffer(create({ cwd: OWN_FOLDER, prefix: 'package', gzip: true, portable: true, follow: true }, entries));
}
