import { extname } from 'node:path';
import { toDot } from '../graph/dot.js';
import { toHtml } from '../graph/html.js';
import { toMermaid } from '../graph/mermaid.js';
import { graphOf } from '../graph/model.js';
import { maskedThroughout } from '../known-secrets.js';
import { planContext, type PlanOptions } from '../load/load-application.js';
import { writeOutput } from '../output.js';

const FORMATS = { mermaid: toMermaid, dot: toDot, html: toHtml };
const BY_EXTENSION: Record<string, keyof typeof FORMATS> = { '.html': 'html', '.dot': 'dot', '.gv': 'dot' };

export async function drawGraph(
  module: string | undefined,
  options: PlanOptions & { format?: keyof typeof FORMATS; output?: string },
): Promise<void> {
  const { output, format = BY_EXTENSION[extname(output ?? '')] ?? 'mermaid' } = options;
  const model = await graphOf(await planContext(module, options));
  if (model.problems.length)
    console.error('The context has problems, so the graph may lack parts. `beanboot check` lists them.');
  writeOutput(FORMATS[format](maskedThroughout(model)), output);
}
