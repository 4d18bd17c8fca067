import type { Graph } from './model.js';

/** Mermaid reads HTML, Markdown and its own directives in a label, so all but plain characters become entities. */
const escape = (text: string): string => text.replace(/[^\p{L}\p{N} .,-]/gu, (it) => `#${it.codePointAt(0)};`);

export function toMermaid({ nodes, edges }: Graph): string {
  return [
    'flowchart LR',
    'classDef skipped fill:#f3f3f3,stroke:#bbb,color:#777,stroke-dasharray:4',
    ...nodes.map(({ name, skipped, reason }, at) =>
      skipped ? `n${at}["${escape(name)}<br>${escape(reason)}"]:::skipped` : `n${at}["${escape(name)}"]`,
    ),
    ...edges.map(({ from, to, lazy }) => `n${from} ${lazy ? '-.->' : '-->'} n${to}`),
  ].join('\n  ');
}
