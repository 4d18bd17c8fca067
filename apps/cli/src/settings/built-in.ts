import { createContext, declarationOf, plannerOf, type DeclaredSettings } from '#context';
import { PLATFORMS, prop } from '#environment';
import { DeadlineSettings, RehearsalSettings, ReportSettings } from '#lambda';
import { StandInSettings } from '#stand-ins';
import { OTHER_SETTINGS, STARTERS } from '#starters';

const names = (description: string): ReturnType<typeof prop.list> =>
  prop.list(prop.string()).default([]).describe(description);

/** The keys that beanboot reads one by one as it plans, before anything can be bound. */
const PLANNING: DeclaredSettings = {
  prefix: 'beanboot',
  shape: {
    debug: prop.boolean().default(false).describe('Prints the report at the start'),
    application: {
      json: prop.string().secret().optional().describe('More settings, as JSON. It is not read from files'),
    },
    main: {
      lazyInitialization: prop.boolean().default(false).describe('A function builds only what its own handler reaches'),
      cloudPlatform: prop
        .oneOf([...PLATFORMS, 'none'])
        .optional()
        .describe('Where it runs. Unset, that is detected'),
    },
    autoconfigure: {
      enabled: prop.boolean().default(true).describe('With false, no starter is on'),
      exclude: names('The auto-configurations to leave out, by name'),
    },
    profiles: {
      active: names('The profiles that are on. A later one wins'),
      include: names('More profiles, gathered from every source'),
      default: prop.list(prop.string()).default(['default']).describe('The profiles that are on if no other is'),
      group: prop.map(prop.list(prop.string())).describe('For a profile, the others that it turns on'),
      validate: prop.boolean().default(true).describe('Refuses names with unusual characters'),
    },
    config: {
      import: names('More files or folders, from the importing file'),
      name: prop
        .list(prop.string())
        .default(['application'])
        .describe('What config files are called. It is not read from them'),
      location: names('Where to look in place of the usual folders. It is not read from files'),
      additionalLocation: names('Where to look as well. It is not read from files'),
      onNotFound: prop.oneOf('fail', 'ignore').default('fail').describe('What a location that does not exist comes to'),
      activate: {
        onProfile: names('This document counts only if one of these expressions holds'),
        onCloudPlatform: prop
          .oneOf([...PLATFORMS, 'none'])
          .optional()
          .describe('This document counts only there'),
      },
    },
  },
};

/** The settings of beanboot itself and of each of its starters, whatever is installed. */
export async function builtInSettings(): Promise<DeclaredSettings[]> {
  const planner = plannerOf(createContext({ env: {}, hasModule: () => false }).import(STARTERS));
  await planner.plan();
  const others = [DeadlineSettings, RehearsalSettings, ReportSettings, StandInSettings, ...OTHER_SETTINGS];
  return [PLANNING, ...others.flatMap((it) => declarationOf(it) ?? []), ...(planner.overview()?.shapes() ?? [])];
}
