import { join } from 'node:path';
import { findStarters, loadStarter, type Constants, type Pruned } from '#boot';
import { embedConfigFiles } from '../survey/config-files.js';
import { fixSettings } from '../survey/fixed.js';
import { pruner } from '../survey/prune.js';
import { literal, type Session } from '../session.js';
import { replaceSeam } from './seam.js';

/** Replaces boot's access to the disk with the files and starters that are there now. */
export function replaceDisk(session: Session): void {
  const { build, root, options } = session;
  let used = false;

  replaceSeam(session, 'disk', async (dist) => {
    used = true;
    const fixed = await fixSettings(session);
    const { warnings, ...files } = await embedConfigFiles(session, fixed);
    const starters = findStarters(root);
    const prune = pruner(session, fixed);
    const pruned: Pruned[] = [];
    const kept: { path: string; origin: string }[] = [];
    for (const module of starters.modules) {
      const outlines = (await loadStarter(module)).map(prune);
      if (outlines.every((outline) => outline !== undefined)) pruned.push(...outlines);
      else kept.push({ path: module.path, origin: module.chain.join(' > ') });
    }

    const constants: Constants = { ...files, pruned, notes: starters.notes(), fixed };
    return {
      contents: [
        `import { bundledDisk } from ${literal(join(dist, 'bundled-disk.js'))};`,
        ...kept.map(({ path }, at) => `import * as starter${at} from ${literal(path)};`),
        `const starters = () => [${kept.map(({ origin }, at) => `[starter${at}, ${literal(origin)}]`).join(', ')}];`,
        `export const disk = /* @__PURE__ */ bundledDisk(${literal(constants)}, starters);`,
      ].join('\n'),
      resolveDir: root,
      warnings: warnings.map((text) => ({ text })),
      watchFiles: ['package.json', ...Object.keys(files.files)].map((path) => join(root, path)),
      watchDirs: Object.keys(files.folders).map((path) => join(root, path)),
    };
  });

  build.onEnd(({ errors }) => {
    if (used || errors.length || !(options.properties || options.profiles)) return;
    return {
      errors: [
        { text: 'Settings were fixed, but nothing would read them. Make the context with createApplication().' },
      ],
    };
  });
}
