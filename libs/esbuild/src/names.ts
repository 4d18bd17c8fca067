// Errors and the report call a bean by the name of its class, and a condition by that of its function. Bundling and
// minifying change both. esbuild's keepNames would keep them, but it defines a property on every function of every
// library, which made the example service start an eighth slower.
import type { NodePath } from '@babel/traverse';
import {
  traverseFast,
  type Class,
  type FunctionDeclaration,
  type FunctionExpression,
  type Identifier,
  type Node,
} from '@babel/types';
import { packageAround } from './packages.js';
import { literal, type Session } from './session.js';
import { spanOf, type ParsedModule } from './syntax/parsed-module.js';
import { keyOf, referenceOf } from './syntax/references.js';
import { virtualModule } from './virtual.js';

export const HAS_CLASS =
  /\.prototype\b|\bfunction\s+[A-Z]|\b[A-Z]\w+\s*=\s*function\b|\bclass\s*(\{|[\p{ID_Start}$_][\p{ID_Continue}$]*\s*(\{|<|extends\b|implements\b)|extends\b)/u;
export const HAS_CONDITIONS = /\.when\s*\(|\b(allOf|anyOf|noneOf|filters)\b/;

/** Gives each class a getter for its name, which costs nothing until it is read and lets an unused class be shaken out. */
export function keepClassNames(module: ParsedModule): void {
  const keep = (node: Node | null | undefined, name: () => string): void => {
    if ((node?.type !== 'ClassDeclaration' && node?.type !== 'ClassExpression') || hasOwnName(node)) return;
    module.insert(
      spanOf(node.body).start + 1,
      `static get name(){return ${literal(node.id ? module.writtenName(node.id) : name())}}`,
    );
  };
  // A class without a name takes that of the variable that it is first put in.
  const keepAs = (variable: Node, value: Node | null | undefined): void => {
    if (variable.type === 'Identifier') keep(value, () => module.writtenName(variable));
  };

  traverseFast(module.file, (node) => {
    if (node.type === 'VariableDeclarator') keepAs(node.id, node.init);
    else if (node.type === 'AssignmentExpression' || node.type === 'AssignmentPattern') keepAs(node.left, node.right);
    else if (node.type === 'ExportDefaultDeclaration') keep(node.declaration, () => 'default');
    else if ((node.type === 'ClassDeclaration' || node.type === 'ClassExpression') && node.id) keep(node, () => '');
  });
  keepConstructorNames(module);
}

/** Reaches `Object` though the module may have a variable of that name. */
const DEFINE = '({}).constructor.defineProperty';

/** Names the classes that are written as functions. Libraries such as mysql and mongoose go by those names. */
function keepConstructorNames(module: ParsedModule): void {
  const withPrototype = new Set(module.code.match(/(?<![\w$.])[\w$]+(?=\.prototype\b)/g));
  const isLibrary = !!packageAround(module.path);
  const isConstructor = (node: FunctionDeclaration | FunctionExpression, { name }: Identifier): boolean => {
    // A library with names that short has been minified already.
    if (node.async || node.generator || (isLibrary && name.length < 3)) return false;
    const usesThis = (): boolean => /\bthis\b/.test(module.sourceOf(node));
    return withPrototype.has(name) || (/^[A-Z]/.test(name) && (!isLibrary || usesThis()));
  };
  const rest = (id: Identifier): string => `,"name",{value:${literal(module.writtenName(id))}})`;

  const keepDeclared = (statement: Node, isTopLevel: boolean): void => {
    const node = ('declaration' in statement && statement.declaration) || statement;
    if (node.type !== 'FunctionDeclaration' || !node.id || !isConstructor(node, node.id)) return;
    const naming = `${DEFINE}(${node.id.name}${rest(node.id)};`;
    // It is hoisted, and so may be used further up.
    if (isTopLevel) module.prepend(naming);
    else module.insert(spanOf(node).end, naming);
  };
  const keepAssigned = (variable: Node, value: Node | null | undefined): void => {
    if (value?.type !== 'FunctionExpression') return;
    const id = value.id ?? variable;
    if (id.type !== 'Identifier' || !isConstructor(value, id)) return;
    module.insert(spanOf(value).start, `/* @__PURE__ */${DEFINE}(`);
    module.insert(spanOf(value).end, rest(id));
  };

  traverseFast(module.file, (node) => {
    if (node.type === 'Program' || node.type === 'BlockStatement')
      node.body.forEach((statement) => keepDeclared(statement, node.type === 'Program'));
    else if (node.type === 'VariableDeclarator') keepAssigned(node.id, node.init);
    else if (node.type === 'AssignmentExpression') keepAssigned(node.left, node.right);
  });
}

function hasOwnName({ body }: Class): boolean {
  return body.body.some(
    (member) =>
      'key' in member && member.static && keyOf(member.key, 'computed' in member && member.computed) === 'name',
  );
}

const naming = virtualModule<null>('naming');

export function serveNaming(session: Session): void {
  // A function from another module may be called anything there, so only a name that looks minified is replaced.
  naming.serve(session, () => ({
    contents: `export const named = (it, value, isSure) =>
      typeof it === 'function' && (isSure || (it.name && it.name.length < 4)) ? Object.defineProperty(it, 'name', { value }) : it;`,
  }));
}

/** Names each function where it is given as a condition. */
export function keepConditionNames(module: ParsedModule): void {
  let named: string | undefined;
  const keep = (path: NodePath): void => {
    if (path.isArrayExpression()) return path.get('elements').forEach((element) => keep(element as NodePath));
    const declared = declaredNameOf(module, path);
    const name =
      declared ?? (path.isIdentifier() || path.isMemberExpression() ? referenceOf(path)?.names.at(-1) : undefined);
    if (!name) return;
    named ??= module.addImport(naming.specifierFor(null), 'named');
    module.wrap(
      path,
      `${named}(`,
      `, ${literal(name === 'default' && path.isIdentifier() ? path.node.name : name)}, ${!!declared})`,
    );
  };

  module.program.traverse({
    CallExpression(path) {
      const { callee } = path.node;
      const name = callee.type === 'MemberExpression' ? keyOf(callee.property, callee.computed) : undefined;
      const isComposite = /^(allOf|anyOf|noneOf)$/.test(referenceOf(path.get('callee'))?.names.at(-1) ?? '');
      if (name === 'when' || isComposite) path.get('arguments').forEach(keep);
    },
    ObjectProperty(path) {
      if (keyOf(path.node.key, path.node.computed) === 'filters' && path.get('value').isArrayExpression())
        keep(path.get('value'));
    },
  });
}

function declaredNameOf(module: ParsedModule, path: NodePath): string | undefined {
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  const value = binding?.path.isVariableDeclarator() ? binding.path.node.init : (binding?.path ?? path).node;
  if ((value?.type === 'FunctionDeclaration' || value?.type === 'FunctionExpression') && value.id)
    return module.writtenName(value.id);
  const isFunction = value?.type === 'FunctionExpression' || value?.type === 'ArrowFunctionExpression';
  return isFunction && binding?.constant ? module.writtenName(binding.identifier) : undefined;
}
