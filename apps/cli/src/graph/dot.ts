import type { Graph } from './model.js';

/** Graphviz reads entities even in a quoted label. */
const escape = (text: string): string =>
  text
    .replaceAll('&', '&amp;')
    .replace(/["\\]/g, '\\$&')
    .replace(/\p{Cc}/gu, ' ');

export function toDot({ nodes, edges }: Graph): string {
  const statements = [
    'rankdir=LR',
    'node [shape=box, style=rounded, fontname=Helvetica]',
    ...nodes.map(({ name, skipped, reason }, at) =>
      skipped
        ? `n${at} [label="${escape(name)}\\n${escape(reason)}", style="rounded,dashed", color=gray60, fontcolor=gray45]`
        : `n${at} [label="${escape(name)}"]`,
    ),
    ...edges.map(({ from, to, lazy }) => `n${from} -> n${to}${lazy ? ' [style=dashed]' : ''}`),
  ];
  return `digraph beans {\n${statements.map((statement) => `  ${statement};\n`).join('')}}`;
}
