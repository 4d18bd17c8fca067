import { escapeHtml } from '../escape-html.js';
import { layOut, type Cell } from './layout.js';
import type { Graph, GraphNode } from './model.js';
import { PICKING, ZOOMING } from './scripts.js';
import { STYLE } from './style.js';

const WIDTH = 156;
const HEIGHT = 40;
const ACROSS = 192;
const DOWN = 48;

const arrowhead = (id: string): string =>
  `<marker id="${id}" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="10" markerHeight="10" markerUnits="userSpaceOnUse" orient="auto"><polygon points="0 0 10 5 0 10"/></marker>`;

/** One page that loads nothing from anywhere. Names are only ever written as escaped text, and never into its script. */
export function toHtml(graph: Graph): string {
  const { nodes, edges, problems } = graph;
  const { cells, headings, columns, rows } = layOut(graph);
  const size = `width:${Math.max(columns - 1, 0) * ACROSS + WIDTH}px;height:${Math.max(rows, 1) * DOWN}px`;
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
<link rel="icon" href="data:,">
<title>Beans</title>
<style>${STYLE}</style>
<header>
  <input type="search" placeholder="Search names and reasons" aria-label="Search">
  <output>${nodes.length - skipped} registered, ${skipped} skipped</output>
  <button id="zoom-in" aria-label="Zoom in">+</button>
  <button id="zoom-out" aria-label="Zoom out">−</button>
  <button id="fit">Fit</button>
  <span>An arrow points to what a bean needs, and a dashed one is lazy. Scroll to zoom, and drag to move.</span>
</header>
<main><div id="canvas" style="${size}"><svg style="${size}" aria-hidden="true">${arrowhead('arrow')}${arrowhead('near-arrow')}${paths.join('')}</svg>
${headings.map(({ title, row }) => `<h2 style="top:${row * DOWN}px">${title}</h2>`).join('')}
${nodes.map((node, at) => boxOf(node, cellOf(at))).join('\n')}
</div></main>
<aside>${problems.map((problem) => `<p class="problem">${escapeHtml(problem)}</p>`).join('')}<div id="details">Pick a bean to see why it is there.</div></aside>
<script>${ZOOMING}${PICKING}</script>
</html>`;
}

function boxOf({ name, source, skipped, reason, details }: GraphNode, { column, row }: Cell): string {
  const lines = [`${skipped ? 'Skipped' : 'Registered'}, from ${source}`, ...details].map(
    (line) => `<span>${escapeHtml(line)}</span>`,
  );
  return (
    `<button${skipped ? ' class="skipped"' : ''} title="${escapeHtml(`${name}: ${skipped ? reason : source}`)}" style="left:${column * ACROSS}px;top:${row * DOWN}px;width:${WIDTH}px;height:${HEIGHT}px">` +
    `<b>${escapeHtml(name)}</b><small>${escapeHtml(skipped ? reason : source)}</small><span hidden>${lines.join('')}</span></button>`
  );
}

/** A line that passes other columns runs between two rows, lest it seem to touch the beans on its way. */
function curve(from: Cell, to: Cell): string {
  const x1 = from.column * ACROSS + WIDTH;
  const y1 = from.row * DOWN + HEIGHT / 2;
  const x2 = to.column * ACROSS;
  const y2 = to.row * DOWN + HEIGHT / 2;
  const gap = ACROSS - WIDTH;
  const bend = (x: number, start: number, end: number): string =>
    `C${x + gap / 2} ${start} ${x + gap / 4} ${end} ${x + gap} ${end}`;
  if (to.column === from.column + 1) return `M${x1} ${y1}${bend(x1, y1, y2)}`;
  const between = y2 + (to.row > from.row ? -DOWN : DOWN) / 2;
  return `M${x1} ${y1}${bend(x1, y1, between)}H${x2 - gap}${bend(x2 - gap, between, y2)}`;
}
