import { printFinding } from '../check/print-finding.js';
import { Unknowns } from '../check/unknowns.js';
import { checkContext } from '../check/verdict.js';
import { loadApplication, type PlanOptions } from '../load/load-application.js';
import { usualContextModule, usualHandlersModule } from '../load/usual-modules.js';
import { print } from '../terminal.js';

interface CheckOptions extends PlanOptions {
  readonly offline?: boolean;
  readonly strict?: boolean;
}

/** Each `--profile` is a check of its own. */
export async function check(module: string | undefined, options: CheckOptions): Promise<void> {
  const { profile, set, root, offline, strict } = options;
  const gaps = offline ? {} : undefined;
  const contexts = await loadApplication(module, {
    set,
    root,
    narrows: true,
    profile: profile?.slice(0, 1),
    preflight: gaps && new Unknowns(gaps),
  });

  for (const names of profile ?? [undefined]) {
    for (const context of contexts) {
      const finding = await checkContext(context, { set, profile: names === undefined ? names : [names] }, gaps);
      const whose = contexts.length > 1 && context.handlers.length ? ` of ${context.handlers.join(', ')}` : '';
      printFinding(`${names === undefined ? 'The' : `With ${names}, the`} context${whose}`, finding);
      const failsOnNotes = strict && finding.hasSettingsNotes;
      if (failsOnNotes) print('- With --strict, a note about settings is a failure.');
      if (finding.problems.length || failsOnNotes) process.exitCode = 1;
    }
  }
  const [checked, handlers] = [usualContextModule(root), usualHandlersModule(root)];
  if (!module && checked && handlers)
    print(`  Note: This was ${checked} alone. To check what the handlers need too, name ${handlers}.`);
}
