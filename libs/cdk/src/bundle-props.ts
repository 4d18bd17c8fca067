import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Architecture } from 'aws-cdk-lib/aws-lambda';
import type { BeanbootOptions } from 'beanboot/esbuild';
import type { CodeOptions } from './code.js';

export interface BundleProps extends Omit<BeanbootOptions, 'root' | 'architecture'> {
  /** The application's folder. The default is the nearest above the entry that has config files or is a project. */
  readonly root?: string | URL;
  /** Packages to leave out, because a layer or the runtime brings them. */
  readonly external?: readonly string[];
  /** The default is `esm`. */
  readonly format?: 'esm' | 'cjs';
  /** The default is true. */
  readonly minify?: boolean;
  /** Writes source maps. Node uses them with `NODE_OPTIONS=--enable-source-maps`. */
  readonly sourcemap?: boolean;
}

export const BUNDLE_PROPS = [
  'root',
  'properties',
  'profiles',
  'files',
  'modules',
  'copy',
  'external',
  'format',
  'minify',
  'sourcemap',
] as const;

/** `id` is that of the construct, for errors. */
export function codeOptionsOf(
  props: BundleProps & { readonly entry: string | URL; readonly architecture?: Architecture },
  id: string,
): CodeOptions {
  const {
    entry,
    root,
    properties,
    profiles,
    files,
    modules,
    copy,
    external,
    format = 'esm',
    minify = true,
    sourcemap,
  } = props;
  return {
    ...{ properties, profiles, files, modules, copy, external, format, minify, sourcemap },
    entry: existing(entry, 'isFile', `The entry of ${id}`),
    root: root && existing(root, 'isDirectory', `The root of ${id}`),
    architecture: props.architecture?.name === 'arm64' ? 'arm64' : 'x86_64',
  };
}

function existing(given: string | URL, kind: 'isFile' | 'isDirectory', what: string): string {
  const path = given && (String(given).startsWith('file:/') ? fileURLToPath(given) : resolve(String(given)));
  if (path && existsSync(path) && statSync(path)[kind]()) return path;
  throw new TypeError(
    `${what}, ${path}, is no ${kind === 'isFile' ? 'file' : 'folder'}. A path starts from the working directory.`,
  );
}
