import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedFrom, manifestIn, namesIn } from '../packages.js';

const ADDON_LOADERS = [
  'bindings',
  'node-gyp-build',
  'node-gyp-build-optional-packages',
  '@mapbox/node-pre-gyp',
  'prebuild-install',
];

/** Whether a package has a native addon or a program of its own, or takes one from a package for each platform. */
export function isNative(folder: string): boolean {
  const { gypfile, napi, dependencies, optionalDependencies } = manifestIn(folder);
  if (gypfile || napi || existsSync(join(folder, 'binding.gyp'))) return true;
  if (ADDON_LOADERS.some((name) => dependencies?.[name])) return true;
  return namesIn(optionalDependencies).some((name) => {
    const { os, cpu } = manifestIn(installedFrom(folder, name)?.folder);
    return os && cpu;
  });
}

const ELF_MACHINES: Record<number, string> = { 0x3e: 'x86_64', 0xb7: 'arm64' };

/** What an addon was compiled for, in words. Those that Lambda runs are `Linux x86_64` and `Linux arm64`. */
export function platformOfAddon(file: string): string {
  const bytes = readFileSync(file);
  if (bytes.toString('latin1', 0, 2) === 'MZ') return 'Windows';
  if (bytes.length < 20 || bytes.toString('latin1', 0, 4) !== '\x7fELF') {
    return /^(c[ef]faedfe|cafebabe)/.test(bytes.toString('hex', 0, 4)) ? 'macOS' : 'an unknown platform';
  }
  const machine = ELF_MACHINES[bytes.readUInt16LE(18)] ?? 'on another processor';
  return `Linux ${machine}${bytes.includes('\0libc.musl-') || bytes.includes('\0libc.so\0') ? ' with musl' : ''}`;
}
