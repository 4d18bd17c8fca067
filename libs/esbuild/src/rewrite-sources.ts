import { readFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import type { Loader, OnLoadResult } from 'esbuild';
import { packageOf } from '#conditions';
import { answersFor } from '../modules/installed-module.js';
import { attempt, literal, type Session } from '../session.js';
import { embedPaths } from './embed-paths.js';
import { narrowImports } from './narrow-imports.js';
import { Syntax, textOf, type Edit } from './syntax.js';

const LOADERS: Record<string, Loader> = { '.ts': 'ts', '.mts': 'ts', '.cts': 'ts', '.tsx': 'tsx', '.jsx': 'jsx' };

/** Rewrites the modules that use beanboot. Every line keeps its number, so source maps stay true. */
export function rewriteSources(session: Session): void {
  session.build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/, namespace: 'file' }, ({ path }) =>
    attempt(() => rewrite(session, path)),
  );
}

async function rewrite(session: Session, path: string): Promise<OnLoadResult | undefined> {
  const source = await readFile(path, 'utf8');
  const concerned =
    /\bon(Missing)?Module\b|["']beanboot\/boot["']/.test(source) ||
    (/["']beanboot["'/]/.test(source) && source.includes('import('));
  if (!concerned) return;

  const syntax = new Syntax(path, source);
  const { edits, ...watched } = await embedPaths(session, syntax);
  edits.push(...narrowImports(session, syntax));
  const ids = modulesAskedIn(syntax);
  if (!edits.length && !ids.length) return;
  for (const id of ids) session.askedPackages.add(packageOf(id));

  const answers = literal(answersFor(ids));
  const ending = !ids.length ? '' : syntax.isModule ? `\nimport ${answers};` : `\nrequire(${answers});`;
  const loader = session.build.initialOptions.loader?.[extname(path)] ?? LOADERS[extname(path)] ?? 'js';
  return { contents: apply(edits, source) + ending, loader, resolveDir: dirname(path), ...watched };
}

/** The names given to `onModule`. If one is computed, it may be any text in the module that could name a package. */
function modulesAskedIn(syntax: Syntax): string[] {
  const given = syntax.callsOf(['onModule', 'onMissingModule']).flatMap(([, call]) => call.arguments.map(textOf));
  const texts = given.includes(undefined) ? syntax.nodes.map(textOf) : given;
  return [...new Set(texts)].filter((text): text is string => /^(@[\w.-]+\/)?\w[\w./:-]*$/.test(text ?? ''));
}

function apply(edits: readonly Edit[], source: string): string {
  for (const { node, text } of edits.toSorted((a, b) => b.node.start! - a.node.start!)) {
    const lines = '\n'.repeat(node.loc!.end.line - node.loc!.start.line);
    source = source.slice(0, node.start!) + text + lines + source.slice(node.end!);
  }
  return source;
}
