import { withCodeCache, type Bundle, type Scripts } from '#bundler';
import type { TrialTask } from '#worker';
import { inScratch, stageBundle } from '../check/stage.js';

/** Stages an entry as scripts that tell of their loading, for as long as `use` takes. `flag` is what needs that. */
export function withStagedScripts<T>(
  built: Bundle,
  { entry, root, flag }: { readonly entry: string; readonly root: string; readonly flag: string },
  use: (task: TrialTask, scripts: Scripts) => T,
): T {
  const scripts = built.scripts.get(entry);
  if (!scripts) {
    throw new Error(
      `${flag} does not work for ${entry}. It needs an entry that names its exports in ES module syntax, ` +
        'and in CommonJS one that imports no external package at its top. Build it with --format esm, or without that flag.',
    );
  }
  return inScratch((scratch) => {
    const folder = stageBundle({ ...built, files: withCodeCache(scripts, entry) }, scratch, root);
    return use({ folder, entry }, scripts);
  });
}
