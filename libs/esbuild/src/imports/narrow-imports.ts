import { dirname } from 'node:path';
import type { Node } from '@babel/types';
import { packageOf } from '#conditions';
import { findPackage, isInstalled } from '#installed';
import { pickOf } from '../modules/picks.js';
import { literal, type Session } from '../session.js';
import { nameOf, textOf, type Edit, type Syntax } from './syntax.js';

/** Lets `const { A, B } = await import('package')` bring those exports alone into the bundle. */
export function narrowImports({ isExternal, build }: Session, syntax: Syntax): Edit[] {
  if (build.initialOptions.packages === 'external') return [];
  const folder = dirname(syntax.path);
  return syntax.nodes.flatMap((node) => {
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern' || node.init?.type !== 'AwaitExpression')
      return [];
    const names = node.id.properties.map((it) =>
      it.type === 'ObjectProperty' && !it.computed ? nameOf(it.key) : undefined,
    );
    const argument = importedBy(node.init.argument);
    const id = textOf(argument);
    if (!id || isExternal(id) || !names.every((name) => name && name !== 'default' && /^[\w$]+$/.test(name))) return [];
    if (!/^[@\w]/.test(id) || !findPackage(packageOf(id), folder) || !isInstalled(id, folder)) return [];
    return { node: argument!, text: literal(pickOf(id, names as string[])) };
  });
}

/** The argument of `import(...)`, also with a `.catch()` after it. */
function importedBy(node: Node): Node | undefined {
  if (node.type !== 'CallExpression') return;
  const { callee } = node;
  if (callee.type === 'Import') return node.arguments.length === 1 ? node.arguments[0] : undefined;
  if (callee.type === 'MemberExpression' && nameOf(callee.property) === 'catch') return importedBy(callee.object);
}
