import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { NodePath } from '@babel/traverse';
import { builtInNameOf, declarationOf, isGlobal, keyOf } from './references.js';

export type Constant = string | URL | readonly Constant[] | { readonly [name: string]: Constant };

/** Where an expression would be worked out, were the source run. */
export interface EvaluationOptions {
  readonly file: string;
  readonly workingDir: string;
  /** Takes `a ?? b` for `b` where `a` is unknown, and `.` for the working directory and Lambda's task folder. */
  readonly assumesDefaults?: boolean;
  /** Hears of the value of each variable that nothing else uses. */
  onSoleUse?(value: NodePath): void;
}

/** The value of text, of the usual ways to make a path, and of lists, objects and constants of those. */
export function constantOf(path: NodePath, options: EvaluationOptions): Constant | undefined {
  try {
    return evaluate(path, options);
  } catch {
    return undefined;
  }
}

function evaluate(path: NodePath, options: EvaluationOptions): Constant {
  const { file, workingDir } = options;
  const valueOf = (inner: NodePath<unknown>): Constant => evaluate(inner as NodePath, options);
  const textFrom = (inner: NodePath<unknown>): string => {
    const value = valueOf(inner);
    return typeof value === 'string' || value instanceof URL ? String(value) : unknown();
  };

  if (path.isStringLiteral()) return path.node.value;
  if (path.isTemplateLiteral()) {
    const values = path.get('expressions').map(textFrom);
    return path.node.quasis.map(({ value }, at) => value.cooked + (values[at] ?? '')).join('');
  }
  if (path.isBinaryExpression({ operator: '+' })) return textFrom(path.get('left')) + textFrom(path.get('right'));
  if (options.assumesDefaults) {
    const isCwd = path.isCallExpression() && path.get('callee').matchesPattern('process.cwd');
    if (isCwd || path.matchesPattern('process.env.LAMBDA_TASK_ROOT')) return '.';
    const hasDefault = path.isLogicalExpression() && path.node.operator !== '&&';
    if (hasDefault) return constantOf(path.get('left'), options) ?? valueOf(path.get('right'));
  }
  if (path.isArrayExpression()) return path.get('elements').map(valueOf);
  if (path.isObjectExpression()) {
    const entries = path.get('properties').map((it) => {
      if (!it.isObjectProperty()) return unknown();
      return [keyOf(it.node.key, it.node.computed) ?? unknown(), valueOf(it.get('value'))];
    });
    return Object.fromEntries(entries);
  }
  if (path.isMetaProperty()) return { url: pathToFileURL(file).href, dirname: dirname(file), filename: file };
  if (path.isMemberExpression()) {
    const member = Reflect.get(
      Object(valueOf(path.get('object'))),
      keyOf(path.node.property, path.node.computed) ?? '',
    );
    return typeof member === 'string' || typeof member === 'object' ? member : unknown();
  }
  if (
    path.isNewExpression() &&
    (isGlobal(path.get('callee'), 'URL') || builtInNameOf(path.get('callee')) === 'url.URL')
  ) {
    const [url = '', base] = path.get('arguments').map(textFrom);
    return new URL(url, base);
  }
  if (path.isCallExpression()) {
    if (path.get('callee').matchesPattern('process.cwd')) return workingDir;
    const functions: Record<string, (...args: string[]) => Constant> = {
      'path.join': join,
      'path.dirname': dirname,
      'path.resolve': (...parts) =>
        options.assumesDefaults && !parts.some(isAbsolute) ? join(...parts) : resolve(workingDir, ...parts),
      'url.fileURLToPath': (url) => fileURLToPath(url),
      'url.pathToFileURL': (it) => pathToFileURL(it),
    };
    return (functions[builtInNameOf(path.get('callee')) ?? ''] ?? unknown)(...path.get('arguments').map(textFrom));
  }
  if (isGlobal(path, '__dirname')) return dirname(file);
  if (isGlobal(path, '__filename')) return file;

  const declaration = declarationOf(path);
  if (declaration?.node.id.type !== 'Identifier') return unknown();
  const value = declaration.get('init') as NodePath;
  if (declaration.scope.getBinding(declaration.node.id.name)?.references === 1) {
    options.onSoleUse?.(value);
    return valueOf(value);
  }
  return evaluate(value, { ...options, onSoleUse: undefined });
}

function unknown(): never {
  throw new TypeError('It is not known at build time.');
}
