import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { findPackage } from '#installed';

/** An installed package: the name that it is imported by, and its real folder. */
export interface Installed {
  readonly name: string;
  readonly folder: string;
}

type Section = Readonly<Record<string, unknown>>;

export interface PackageJson {
  readonly [field: string]: unknown;
  readonly dependencies?: Section;
  readonly devDependencies?: Section;
  readonly optionalDependencies?: Section;
  readonly peerDependencies?: Section;
  readonly peerDependenciesMeta?: Readonly<Record<string, { readonly optional?: boolean }>>;
}

export function manifestIn(folder: string | undefined): PackageJson {
  const file = folder && join(folder, 'package.json');
  return file && existsSync(file) ? JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) : {};
}

/** The names in sections of a `package.json`, sorted. */
export function namesIn(...sections: (Section | undefined)[]): string[] {
  return [...new Set(sections.flatMap((section) => Object.keys(section ?? {})))].sort();
}

export function installedFrom(folder: string, name: string): Installed | undefined {
  const found = findPackage(name, folder);
  return found ? { name, folder: realpathSync(found) } : undefined;
}

/** The package in `node_modules` that a file is part of. Any other file counts as the application's. */
export function packageAround(file: string): Installed | undefined {
  const [folder, name = ''] = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)(?=[\\/])/.exec(file) ?? [];
  return folder ? { name: name.replace('\\', '/'), folder } : undefined;
}

/** The folder of beanboot's built files, if the file is one of them. */
export function beanbootFolderOf(file: string): string | undefined {
  return [dirname(file), dirname(dirname(file))].find((folder) => existsSync(join(folder, 'bundled-disk.js')));
}

export function isInside(path: string, folder: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== '..' && !isAbsolute(steps);
}

export function isPackageName(specifier: string): boolean {
  return /^(@[\w.-]+\/)?\w[\w.-]*(\/|$)/.test(specifier);
}
