import { measured } from './measured.js';
import { figure, type Chart } from './results.js';

const LABEL = 250;
const BAR = 400;
const ROW = 20;

/** Bar charts, one beneath another. A bar far longer than the rest is cut, and keeps its figure. */
export function chartsToSvg(charts: readonly Chart[]): string {
  const parts: string[] = [];
  let y = 0;
  for (const { title, bars } of charts) {
    const sorted = bars.toSorted(([, a], [, b]) => a - b);
    const values = sorted.map(([, value]) => value);
    const full = Math.min(Math.max(...values), measured(values[values.length >> 1]) * 3);
    parts.push(`<text x="10" y="${(y += 30)}" font-weight="bold">${title}</text>`);
    for (const [name, ms] of sorted) {
      y += ROW;
      const width = Math.round(Math.min(ms / full, 1) * BAR);
      parts.push(
        `<text x="${LABEL - 8}" y="${y}" text-anchor="end">${name}</text>`,
        `<rect x="${LABEL}" y="${y - 12}" width="${width}" height="15" fill="${name.startsWith('beanboot') ? '#2f74d0' : '#b4b9c0'}"/>`,
        `<text x="${LABEL + width + 6}" y="${y}">${figure(ms)} ms${ms > full ? ' (cut)' : ''}</text>`,
      );
    }
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LABEL + BAR + 110}" height="${y + 16}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>\n${parts.join('\n')}\n</svg>\n`;
}
