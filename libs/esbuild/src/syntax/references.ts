import type { NodePath } from '@babel/traverse';
import type { Node, VariableDeclarator } from '@babel/types';

/** Something that a module takes from another: `{ from: 'node:path', names: ['join'] }`. No names mean all of it. */
export interface Reference {
  readonly from: string;
  readonly names: readonly string[];
}

export function textOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && !node.expressions.length) return node.quasis[0]?.value.cooked ?? undefined;
}

/** The name of a property, a member or an export, unless it is computed from something other than text. */
export function keyOf(node: Node, computed = false): string | undefined {
  return node.type === 'Identifier' && !computed ? node.name : textOf(node);
}

/** Whether this is the global of that name, and no variable that hides it. */
export function isGlobal(path: NodePath, name: string): boolean {
  return path.isIdentifier({ name }) && !path.scope.getBinding(name);
}

/** The declaration of a variable that is never assigned again. */
export function declarationOf(path: NodePath): NodePath<VariableDeclarator> | undefined {
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  return binding?.constant && binding.path.isVariableDeclarator() && binding.path.node.init ? binding.path : undefined;
}

/** What an expression refers to in another module, through imports, `require`, members and constants. */
export function referenceOf(path: NodePath, depth = 0): Reference | undefined {
  if (depth > 20) return;
  const within = (inner: NodePath, name: string | undefined): Reference | undefined => {
    if (name === undefined) return;
    const outer = referenceOf(inner, depth + 1);
    return outer && { from: outer.from, names: [...outer.names, name] };
  };
  const whole = (source: Node | undefined): Reference | undefined => {
    const from = textOf(source);
    return from === undefined ? undefined : { from, names: [] };
  };

  if (path.isMemberExpression()) return within(path.get('object'), keyOf(path.node.property, path.node.computed));
  // Compiled CommonJS calls `(0, boot.scan)(...)`.
  const last = path.isSequenceExpression() && path.get('expressions').at(-1);
  if (last) return referenceOf(last, depth + 1);
  if (path.isAwaitExpression() && path.node.argument.type === 'ImportExpression')
    return whole(path.node.argument.source);
  if (path.isCallExpression()) {
    const [first] = path.get('arguments');
    if (isGlobal(path.get('callee'), 'require')) return whole(first?.node);
    const isInterop = /^_+(toESM|import(Star|Default)|interopRequire\w+)$/.test(keyOf(path.node.callee) ?? '');
    return isInterop && first ? referenceOf(first, depth + 1) : undefined;
  }
  if (!path.isIdentifier()) return;

  const { name } = path.node;
  const bound = path.scope.getBinding(name)?.path;
  if (bound?.parent.type === 'ImportDeclaration') {
    const names = bound.isImportSpecifier() ? [keyOf(bound.node.imported) ?? name] : [];
    return { from: bound.parent.source.value, names: bound.isImportDefaultSpecifier() ? ['default'] : names };
  }
  const declaration = declarationOf(path);
  if (!declaration) return;
  const { id } = declaration.node;
  const init = declaration.get('init') as NodePath;
  if (id.type !== 'ObjectPattern') return id.type === 'Identifier' ? referenceOf(init, depth + 1) : undefined;
  for (const it of id.properties) {
    if (it.type === 'ObjectProperty' && keyOf(it.value) === name) return within(init, keyOf(it.key, it.computed));
  }
}

/** The name of a function of one of Node's own modules, as `path.join`. */
export function builtInNameOf(path: NodePath): string | undefined {
  const reference = referenceOf(path);
  const names = reference?.names.filter((name) => name !== 'default' && name !== 'posix') ?? [];
  return reference && [reference.from.replace(/^node:/, ''), ...names].join('.');
}
