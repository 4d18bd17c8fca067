import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { toDot } from '../graph/dot.js';
import { toHtml } from '../graph/html.js';
import { toMermaid } from '../graph/mermaid.js';
import { graphOf } from '../graph/model.js';
import { masked } from '../known-secrets.js';
import { planContext, type PlanOptions } from '../load/load-application.js';

const FORMATS = { mermaid: toMermaid, dot: toDot, html: toHtml };
const BY_EXTENSION: Record<string, keyof typeof FORMATS> = { '.html': 'html', '.dot': 'dot', '.gv': 'dot' };

export async function drawGraph(
  module: string | undefined,
  options: PlanOptions & { format?: keyof typeof FORMATS; output?: string },
): Promise<void> {
  const { output, format = BY_EXTENSION[extname(output ?? '')] ?? 'mermaid' } = options;
  const model = await graphOf(await planContext(module, options));
  const text = FORMATS[format](
    JSON.parse(JSON.stringify(model), (_, it) => (typeof it === 'string' ? masked(it) : it)),
  );
  if (model.problems.length)
    console.error('The context has problems, so the graph may lack parts. `beanboot check` lists them.');
  if (!output) return console.log(text);
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, `${text}\n`);
}
