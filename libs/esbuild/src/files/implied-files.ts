// The files that an application has some other code open for it, so that no tracer sees them opened.
import { statSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { isInside } from '../packages.js';
import { CONFIG_FILE } from '../syntax/calls.js';
import { filesUnder } from './layout.js';
import { CODE } from './trace.js';

const QUOTED = /(["'`])([^"'`\0\n]{1,200})\1/g;

/** The folders that libraries read unless told otherwise, each with the sign that a module uses that library. */
const DEFAULT_FOLDERS = [
  { sign: /\b(from|require\s*\()\s*["']config["']/, folder: 'config' },
  { sign: /["']view engine["']/, folder: 'views' },
];

/** Kinds of file that include others of their kind. */
const INCLUDES_OTHERS = /\.(proto|pug|jade|ejs|hbs|handlebars|njk|liquid|mustache|eta|graphql|gql|xsd|wsdl)$/;

/** A quick look, which errs towards yes. */
export function mayImplyFiles(code: string, root: string): boolean {
  const texts = Array.from(code.matchAll(QUOTED), ([, , text = '']) => text);
  return impliedFiles(code, texts, root).length > 0;
}

/** The data files that a module's texts name from the working directory, and those in its libraries' folders. */
export function impliedFiles(code: string, texts: readonly string[], root: string): string[] {
  // A config file counts only where it is embedded, as a bundle has no parser.
  const isConfig = (text: string): boolean => CONFIG_FILE.test(text) && /\bconfigFile\b|beanboot\.config\./.test(code);
  const named = texts
    .filter((text) => !isConfig(text))
    .filter(
      (text) => /^[^\0\n]{0,200}\.\w+$/.test(text) && !isAbsolute(text) && !CODE.test(text) && text !== 'package.json',
    )
    .map((text) => resolve(root, text))
    .filter((path) => isInside(path, root) && isFile(path));
  const folders = DEFAULT_FOLDERS.filter(({ sign }) => sign.test(code));
  return [...named, ...folders.flatMap(({ folder }) => filesUnder(join(root, folder)))];
}

/** Those that a template or a schema may include: the others of its kind, in its folder and below. */
export function includedBy(files: readonly string[]): string[] {
  const kinds = new Map(
    files.filter((file) => INCLUDES_OTHERS.test(file)).map((file) => [dirname(file) + extname(file), file]),
  );
  return [...kinds.values()].flatMap((file) =>
    filesUnder(dirname(file)).filter((other) => extname(other) === extname(file)),
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
