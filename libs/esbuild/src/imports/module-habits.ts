// What inlining would change about a module, though it reads no file.
import type { NodePath } from '@babel/traverse';
import { nameOf } from '#boot';
import type { Assets } from '../files/assets.js';
import { isGlob } from '../files/uses.js';
import { packageAround } from '../packages.js';
import type { Session } from '../session.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { isGlobal } from '../syntax/references.js';
import { virtualModule } from '../virtual.js';

const ASKS_FOR_PARENT = /\bmodule\.parent\b/;
const LOADS_BY_PATTERN = /\b(require|import)\s*\(\s*(`\.[^`]*\$\{|(["'])\.[^"']*\3\s*\+)/;

/** A quick look, which errs towards yes. */
export function mayHaveHabits(session: Session, path: string, text: string): boolean {
  return ASKS_FOR_PARENT.test(text) || LOADS_BY_PATTERN.test(text) || becomesStrict(session, path, text);
}

export function keepHabits(session: Session, assets: Assets, module: ParsedModule): void {
  if (ASKS_FOR_PARENT.test(module.code)) answerParentTests(module);
  if (LOADS_BY_PATTERN.test(module.code)) keepErrorCodes(module);
  if (becomesStrict(session, module.path, module.code))
    assets.of(module.path).warnings.push(...leaksIn(session, module));
}

/** `if (!module.parent)` guards what a module does when it is run as a script, which an inlined one never is. */
function answerParentTests(module: ParsedModule): void {
  const uses: NodePath[] = [];
  module.program.traverse({
    MemberExpression(path) {
      if (path.matchesPattern('module.parent') && isGlobal(path.get('object'), 'module')) uses.push(path);
    },
  });
  const isTest = ({ key, parent }: NodePath): boolean =>
    key === 'test' || /^(Unary|Binary)Expression$/.test(parent.type);
  if (uses.every(isTest)) for (const path of uses) module.replace(path, 'module');
}

const notFound = virtualModule<null>('not-found');

export function serveErrorCodes(session: Session): void {
  notFound.serve(session, () => ({
    contents: `export function withCode(isImport, load) {
      try {
        return load();
      } catch (error) {
        if (/^Module not found in bundle/.test(error?.message)) error.code ??= (isImport ? 'ERR_' : '') + 'MODULE_NOT_FOUND';
        if (isImport) return Promise.reject(error);
        throw error;
      }
    }`,
  }));
}

/** Where a pattern such as `./locales/${name}.js` finds nothing, esbuild throws at once, and without Node's code. */
function keepErrorCodes(module: ParsedModule): void {
  let withCode: string | undefined;
  const keep = (path: NodePath): void => {
    // Neither word would mean the same inside a function, and `new` would apply to that function.
    if (
      /\b(await|yield)\b/.test(String(path)) ||
      path.findParent((it) => it.key === 'callee' && it.parent.type === 'NewExpression')
    )
      return;
    withCode ??= module.addImport(notFound.specifierFor(null), 'withCode');
    module.wrap(path, `${withCode}(${path.isImportExpression()}, () => `, ')');
  };
  module.program.traverse({
    ImportExpression(path) {
      if (isGlob(path.node.source)) keep(path);
    },
    CallExpression(path) {
      if (isGlobal(path.get('callee'), 'require') && path.node.arguments.some(isGlob)) keep(path);
    },
  });
}

/** All the code of an ES module is strict, and so is the CommonJS that is inlined into one. */
function becomesStrict({ format }: Session, path: string, text: string): boolean {
  const isLax = /\.c?js$/.test(path) && /\bexports\b/.test(text) && !/["']use strict["']/.test(text);
  return format === 'esm' && isLax && !packageAround(path);
}

function leaksIn({ root }: Session, module: ParsedModule): string[] {
  const warnings: string[] = [];
  if (module.program.node.sourceType === 'module') return warnings;
  module.program.traverse({
    AssignmentExpression({ node: { left }, scope }) {
      if (left.type !== 'Identifier' || scope.getBinding(left.name)) return;
      if (left.name in globalThis || left.name === 'exports') return;
      warnings.push(
        `${nameOf(module.path, root)}:${module.lineOf(left)} sets ${left.name} without declaring it, which throws in an ES module. Declare it, or build with --format cjs.`,
      );
    },
  });
  return warnings;
}
