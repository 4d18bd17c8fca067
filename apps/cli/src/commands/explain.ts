import { formatReport, plannerOf } from '#context';
import { planContext, type PlanOptions } from '../load/load-application.js';
import { print, printJson } from '../terminal.js';

export async function explain(
  first: string | undefined,
  second: string | undefined,
  options: PlanOptions & { json?: boolean },
): Promise<void> {
  const namesModule = !!second || /\.[cm]?[jt]sx?(#|$)/.test(first ?? '');
  const [module, name] = namesModule ? [first, second] : [undefined, first];
  const context = await planContext(module, options);
  const report = await context.report();
  if (name === undefined) return options.json ? printJson(report) : print(formatReport(report));

  const beans = report.beans.filter((bean) => bean.name === name || bean.types.includes(name));
  const configurations = report.configurations.filter((it) => beans.some((bean) => bean.source === it.name));
  if (options.json) printJson({ configurations, beans, problems: report.problems });
  else print(await context.explain(name));
  if (!beans.length && !plannerOf(context).overview()?.hasNamed(name)) process.exitCode = 1;
}
