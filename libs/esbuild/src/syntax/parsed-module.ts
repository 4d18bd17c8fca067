import { SourceMap } from 'node:module';
import { extname } from 'node:path';
import { parse } from '@babel/parser';
import babelTraverse, { type NodePath, type Visitor } from '@babel/traverse';
import type { File, Identifier, Node, Program } from '@babel/types';
import type { Loader } from 'esbuild';
import { literal, type Session } from '../session.js';

// The package is CommonJS with a `default`, which an ES module has to look inside for.
const traverse = ((babelTraverse as { default?: unknown }).default ?? babelTraverse) as (
  file: File,
  visitor: Visitor,
) => void;

const LOADERS: Record<string, Loader> = { '.ts': 'ts', '.mts': 'ts', '.cts': 'ts', '.tsx': 'tsx', '.jsx': 'jsx' };

/** A module as plain JavaScript with its scopes, and the edits that are to be made to it. */
export class ParsedModule {
  readonly file: File;
  #program?: NodePath<Program>;
  readonly #edits = new Map<string, { readonly start: number; readonly end: number; readonly text: string }>();
  readonly #prelude: string[] = [];

  constructor(
    readonly path: string,
    readonly code: string,
    /** If esbuild compiled it from something else, the map back to that. */
    readonly sourceMap?: string,
  ) {
    this.file = parse(code, {
      sourceType: 'unambiguous',
      plugins: ['deprecatedImportAssert', 'sourcePhaseImports', 'deferredImportEvaluation'],
      createImportExpressions: true,
      allowReturnOutsideFunction: true,
      allowNewTargetOutsideFunction: true,
      allowUndeclaredExports: true,
      errorRecovery: true,
      attachComment: false,
    });
  }

  /** Working out scopes takes much longer than parsing, so it waits until something asks. */
  get program(): NodePath<Program> {
    if (!this.#program) traverse(this.file, { Program: (found) => (this.#program = found).skip() });
    if (!this.#program) throw new Error(`${this.path} holds no program.`);
    return this.#program;
  }

  get isEdited(): boolean {
    return this.#edits.size + this.#prelude.length > 0;
  }

  /** The line of a node in the file as it was written. */
  lineOf(node: Node): number {
    return (this.#originalOf(node)?.originalLine ?? (node.loc?.start.line ?? 1) - 1) + 1;
  }

  /** A name as it was written. In compiling, esbuild numbers one that hides another, or puts `_` before it. */
  writtenName(identifier: Identifier): string {
    return (/^_|\d$/.test(identifier.name) && this.#originalOf(identifier)?.name) || identifier.name;
  }

  #originalOf({ loc }: Node): { readonly originalLine?: number; readonly name?: string } | undefined {
    return this.sourceMap && loc
      ? new SourceMap(JSON.parse(this.sourceMap)).findEntry(loc.start.line - 1, loc.start.column)
      : undefined;
  }

  sourceOf(node: Node): string {
    const { start, end } = spanOf(node);
    return this.code.slice(start, end);
  }

  /** Puts an expression in the place of another. */
  replace({ node, parent }: NodePath, text: string): void {
    const isShorthand = parent.type === 'ObjectProperty' && parent.shorthand;
    const key = isShorthand ? `${this.sourceOf(node)}: ` : '';
    const { start, end } = spanOf(node);
    const lineBreaks = this.sourceOf(node).replace(/[^\n]/g, '');
    this.#edit(start, end, key + text + lineBreaks);
  }

  /** Puts text around an expression, which may have edits of its own. */
  wrap({ node }: NodePath, before: string, after: string): void {
    this.insert(spanOf(node).start, before);
    this.insert(spanOf(node).end, after);
  }

  insert(at: number, text: string): void {
    this.#edit(at, at, text);
  }

  #edit(start: number, end: number, text: string): void {
    this.#edits.set(`${start}-${end}`, { start, end, text });
  }

  /** Adds an import, and gives the local name of what it takes. */
  addImport(specifier: string, exported?: string): string {
    const local = this.program.scope.generateUid(`beanboot_${exported ?? ''}`);
    const from = literal(specifier);
    if (this.program.node.sourceType === 'module') {
      this.#prelude.push(exported ? `import { ${exported} as ${local} } from ${from};` : `import ${from};`);
    } else this.#prelude.push(exported ? `var ${local} = require(${from}).${exported};` : `require(${from});`);
    return local;
  }

  /** Adds a statement that runs before all the module's own. */
  prepend(statement: string): void {
    this.#prelude.push(statement);
  }

  /** The code with its edits. Every line keeps its number, so source maps stay true. */
  edited(): string {
    let next = this.file.program.body[0]?.start ?? this.code.length;
    // The semicolon ends a directive that has none.
    const parts = [this.code.slice(0, next), this.#prelude.length ? `;${this.#prelude.join('')}` : ''];
    for (const { start, end, text } of [...this.#edits.values()].sort((a, b) => a.start - b.start || a.end - b.end)) {
      // It lies inside what has been replaced.
      if (start < next) continue;
      parts.push(this.code.slice(next, start), text);
      next = end;
    }
    return parts.join('') + this.code.slice(next);
  }
}

/** Where a node lies in its module's code. Only one that was never parsed lacks that. */
export function spanOf({ start, end }: Node): { readonly start: number; readonly end: number } {
  return { start: start ?? 0, end: end ?? 0 };
}

export function loaderOf({ build }: Session, path: string): Loader {
  return build.initialOptions.loader?.[extname(path)] ?? LOADERS[extname(path)] ?? 'js';
}

/**
 * Parses whatever esbuild takes, by having esbuild turn all but plain JavaScript into that. It gives nothing for what
 * esbuild refuses, which the build itself then reports.
 */
export async function parseModule(session: Session, path: string, text: string): Promise<ParsedModule | undefined> {
  try {
    if (loaderOf(session, path) === 'js') return new ParsedModule(path, text);
  } catch {
    // It may have decorators, say.
  }
  const compiled = await compile(session, path);
  return compiled && new ParsedModule(path, compiled.code, compiled.sourceMap);
}

async function compile(session: Session, path: string): Promise<{ code: string; sourceMap: string } | undefined> {
  const { esbuild, initialOptions } = session.build;
  const { tsconfig, tsconfigRaw, keepNames, jsx, jsxDev, jsxFactory, jsxFragment, jsxImportSource } = initialOptions;
  const result = await esbuild
    .build({
      ...{ tsconfig, tsconfigRaw, keepNames, jsx, jsxDev, jsxFactory, jsxFragment, jsxImportSource },
      absWorkingDir: session.workingDir,
      entryPoints: [path],
      outfile: `${path}.compiled.js`,
      loader: { [extname(path)]: loaderOf(session, path) },
      platform: 'node',
      supported: { decorators: false },
      sourcemap: 'external',
      write: false,
      logLevel: 'silent',
    })
    .catch(() => undefined);
  const textOf = (ending: string): string => result?.outputFiles.find((file) => file.path.endsWith(ending))?.text ?? '';
  return result && { code: textOf('.js'), sourceMap: textOf('.map') };
}
