import { autoConfigureFrom, type AutoConfigureOptions } from '#autoconfig';
import { createContext, type Context, type ContextOptions } from '#context';
import { disk } from '#disk';
import { rootOf } from '#environment';
import { configFiles } from './config/config-files.js';
import { pathOf } from './paths.js';

export interface ApplicationOptions extends Omit<ContextOptions, 'root'>, AutoConfigureOptions {
  /** The folder with `package.json` and the config files. The default is `LAMBDA_TASK_ROOT`, else the working directory. */
  readonly root?: string | URL;
}

/**
 * Makes a context that reads config files, and that imports the auto-configurations of the starters among the
 * application's direct dependencies. Its `sources` rank above the files.
 */
export function createApplication({
  root,
  exclude,
  filters,
  sources = [],
  ...options
}: ApplicationOptions = {}): Context {
  const context = createContext({
    ...options,
    ...(root && { root: pathOf(root, '') }),
    sources: [configFiles(), ...sources],
    contributionsAt: disk.contributionsAt,
  });
  return context.import(
    autoConfigureFrom(
      async (walk) => {
        const { offers, notes, off } = await disk.discover(rootOf(walk.environment));
        walk.notes.push(() => [...notes, ...off().map(({ message }) => message)]);
        walk.startersOff.push(off);
        return offers;
      },
      { exclude, filters },
    ),
  );
}
