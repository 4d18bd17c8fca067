import { dirname } from 'node:path';
import type { NodePath } from '@babel/traverse';
import type { ImportExpression } from '@babel/types';
import { packageOf } from '#conditions';
import { findPackage, isInstalled } from '#installed';
import { isPackageName } from '../packages.js';
import { literal, type Session } from '../session.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { keyOf, textOf } from '../syntax/references.js';
import { pickOf } from './picks.js';

/** Lets `const { A, B } = await import('package')` bring those exports alone into the bundle. */
export function narrowImports({ isExternal }: Session, module: ParsedModule): void {
  const folder = dirname(module.path);
  module.program.traverse({
    VariableDeclarator(path) {
      const { id } = path.node;
      const init = path.get('init');
      const call = init.isAwaitExpression() ? importIn(init.get('argument')) : undefined;
      const specifier = textOf(call?.node.source);
      if (id.type !== 'ObjectPattern' || !call || !specifier || call.node.options) return;
      if (!isPackageName(specifier) || isExternal(specifier)) return;
      if (!findPackage(packageOf(specifier), folder) || !isInstalled(specifier, folder)) return;

      const names = id.properties.map((it) => (it.type === 'ObjectProperty' && keyOf(it.key, it.computed)) || '');
      if (!names.every(isPlainExport)) return;
      module.replace(call, `import(${literal(pickOf(specifier, names))}).then((it) => it.pick())`);
    },
  });
}

/** What `default` is depends on the kind of module that imports it, and an object with `then` would be awaited. */
function isPlainExport(name: string): boolean {
  return /^[a-z_$][\w$]*$/i.test(name) && !['default', 'then', '__proto__'].includes(name);
}

/** An `import(...)`, also with a `.catch()` after it. */
function importIn(path: NodePath): NodePath<ImportExpression> | undefined {
  if (path.isImportExpression()) return path;
  const callee = path.isCallExpression() ? path.get('callee') : undefined;
  if (callee?.isMemberExpression() && keyOf(callee.node.property) === 'catch') return importIn(callee.get('object'));
}
