import { layOut, type Cell } from './layout.js';
import type { Graph, GraphNode } from './model.js';
import { SCRIPT, STYLE } from './page.js';

const WIDTH = 200;
const HEIGHT = 40;
const ACROSS = 250;
const DOWN = 48;

const escape = (text: string): string => text.replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);

/** One page that loads nothing from anywhere. Names are only ever written as escaped text, and never into its script. */
export function toHtml(graph: Graph): string {
  const { nodes, edges, problems } = graph;
  const cells = layOut(graph);
  const extent = (of: keyof Cell): number => cells.reduce((most, cell) => Math.max(most, cell[of] + 1), 1);
  const size = `width:${extent('column') * ACROSS}px;height:${extent('row') * DOWN}px`;
  const cellOf = (at: number): Cell => cells[at] ?? { column: 0, row: 0 };
  const paths = edges.map(
    ({ from, to, lazy }) =>
      `<path data-from="${from}" data-to="${to}"${lazy ? ' class="lazy"' : ''} d="${curve(cellOf(from), cellOf(to))}"/>`,
  );
  const skipped = nodes.filter((node) => node.skipped).length;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Beans</title>
<style>${STYLE}</style>
<header>
  <input type="search" placeholder="Search names, types and reasons" aria-label="Search" autofocus>
  <output>${nodes.length - skipped} registered, ${skipped} skipped</output>
  <span>A bean needs those to its right. Dashed lines are lazy. Enter goes to the next match.</span>
</header>
<main><div id="canvas" style="${size}"><svg style="${size}" aria-hidden="true">${paths.join('')}</svg>
${nodes.map((node, at) => boxOf(node, cellOf(at))).join('\n')}
</div></main>
<aside>${problems.map((problem) => `<p class="problem">${escape(problem)}</p>`).join('')}<div id="details">Pick a bean to see why it is there.</div></aside>
<script>${SCRIPT}</script>
</html>`;
}

function boxOf({ name, source, skipped, reason, details }: GraphNode, { column, row }: Cell): string {
  const lines = [`${skipped ? 'Skipped' : 'Registered'}, from ${source}`, ...details].map(
    (line) => `<span>${escape(line)}</span>`,
  );
  return (
    `<button${skipped ? ' class="skipped"' : ''} style="left:${column * ACROSS}px;top:${row * DOWN}px;width:${WIDTH}px;height:${HEIGHT}px">` +
    `<b>${escape(name)}</b><small>${escape(skipped ? reason : source)}</small><span hidden>${lines.join('')}</span></button>`
  );
}

function curve(from: Cell, to: Cell): string {
  const x1 = from.column * ACROSS + WIDTH;
  const y1 = from.row * DOWN + HEIGHT / 2;
  const x2 = to.column * ACROSS;
  const y2 = to.row * DOWN + HEIGHT / 2;
  return `M${x1} ${y1}C${x1 + 30} ${y1} ${x2 - 30} ${y2} ${x2} ${y2}`;
}
