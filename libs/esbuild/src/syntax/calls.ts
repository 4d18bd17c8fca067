import { readFile } from 'node:fs/promises';
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import type { NodePath } from '@babel/traverse';
import type { CallExpression } from '@babel/types';
import { beanbootFolderOf, packageAround } from '../packages.js';
import type { Session } from '../session.js';
import { parseModule, type ParsedModule } from './parsed-module.js';
import { keyOf, referenceOf, textOf, type Reference } from './references.js';

/** A call of one of beanboot's functions. */
export interface Call {
  readonly name: string;
  readonly path: NodePath<CallExpression>;
  /** Whether the function came straight from beanboot, and not through a module that exports it again. */
  readonly isDirect: boolean;
}

export const CONFIG_FILE = /\.(ya?ml|json|properties)$/i;

/** The calls of these functions, under whatever name they were imported. */
export async function callsOf(session: Session, module: ParsedModule, names: readonly string[]): Promise<Call[]> {
  const found: (readonly [NodePath<CallExpression>, Reference])[] = [];
  module.program.traverse({
    CallExpression(path) {
      const reference = referenceOf(path.get('callee'));
      if (reference) found.push([path, reference]);
    },
  });

  const calls: Call[] = [];
  for (const [path, reference] of found) {
    // Following every call would parse every module. One that was renamed on the way shows by its argument.
    const isLikely =
      names.includes(reference.names.at(-1) ?? '') || CONFIG_FILE.test(textOf(path.node.arguments[0]) ?? '');
    const name = isLikely ? await exportOfBeanboot(session, reference, module.path, new Set()) : undefined;
    if (name && names.includes(name)) calls.push({ name, path, isDirect: isBeanboot(reference.from) });
  }
  return calls;
}

function isBeanboot(specifier: string): boolean {
  return specifier === 'beanboot' || specifier === 'beanboot/boot';
}

/** Follows a reference through the modules that hand it on. */
async function exportOfBeanboot(
  session: Session,
  { from, names }: Reference,
  importer: string,
  seen: Set<string>,
): Promise<string | undefined> {
  if (isBeanboot(from)) return names.filter((name) => name !== 'default').join('.');
  if (isBuiltin(from) || !names.length) return;

  const options = { kind: 'import-statement', importer, resolveDir: dirname(importer) } as const;
  const { path, namespace, external } = await session.build.resolve(from, options);
  const step = `${path}#${names.join('.')}`;
  if (namespace !== 'file' || external || seen.has(step) || !/\.[cm]?[jt]sx?$/.test(path)) return;
  // Its own chunks define these functions, and hand none on.
  if (beanbootFolderOf(path)) return;
  seen.add(step);

  const text = await readFile(path, 'utf8');
  const module = (!packageAround(path) || text.includes('beanboot')) && (await parseModule(session, path, text));
  for (const source of module ? sourcesOf(module, names[0] ?? '') : []) {
    const name = await exportOfBeanboot(
      session,
      { ...source, names: [...source.names, ...names.slice(1)] },
      path,
      seen,
    );
    if (name) return name;
  }
}

/** Where a module may have an export from: the one place that it names, or else each `export *`. */
function sourcesOf({ program }: ParsedModule, name: string): Reference[] {
  const everything: Reference[] = [];
  const sole = (path: NodePath): Reference[] => [referenceOf(path) ?? []].flat();

  for (const statement of program.get('body')) {
    if (statement.isExportAllDeclaration()) everything.push({ from: statement.node.source.value, names: [name] });
    if (statement.isExportDefaultDeclaration() && name === 'default') return sole(statement.get('declaration'));
    if (!statement.isExportNamedDeclaration()) continue;

    const declared = statement.get('declaration').getBindingIdentifierPaths(false, true)[name];
    if (declared) return sole(declared as NodePath);
    const specifier = statement.get('specifiers').find(({ node }) => keyOf(node.exported) === name);
    const from = statement.node.source?.value;
    if (specifier?.isExportSpecifier()) {
      return from ? [{ from, names: [keyOf(specifier.node.local) ?? name] }] : sole(specifier.get('local'));
    }
    if (specifier && from) return [{ from, names: [] }];
  }
  return everything;
}
