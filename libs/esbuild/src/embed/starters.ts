import { extname } from 'node:path';
import type { Offer } from '#autoconfig';
import { commonJsTwinOf, findStarters, loadStarter, type Fixed, type StarterModule } from '#boot';
import { causesOf, type Layer } from '#environment';
import { beanbootFolderOf } from '../packages.js';
import { literal, type Session } from '../session.js';
import { pruner } from './prune.js';

interface Known {
  readonly fixed: Fixed | undefined;
  /** Those of every embedded config file. */
  readonly layers: readonly Layer[];
  /** Whether the application loads beanboot with `require`. */
  readonly isCommonJs: boolean;
}

/** The pieces of a module that holds a root's starters: code to import them, and properties of its `EmbeddedRoot`. */
export async function embedStarters(
  session: Session,
  { fixed, layers, isCommonJs }: Known,
): Promise<{ readonly imports: string; readonly property: string; readonly data: object }> {
  const { modules, contributions, notes, off } = await findStarters(session.root);
  const offers = await Promise.all(modules.map(loadIfNodeCan));
  const prune = pruner(session, fixed, layers);
  const names = offers.flatMap((list) => list?.map(({ auto }) => auto.name) ?? []);
  // Two of one name are a fault, which only the real ones can show.
  const isUnique = ({ auto: { name } }: Offer): boolean => names.indexOf(name) === names.lastIndexOf(name);

  const fileOf = (path: string): string => (isCommonJs && !beanbootFolderOf(path) ? commonJsTwinOf(path) : path);
  // Only `run()` loads these.
  const loaders = contributions.map(
    ({ kind, path, chain }) =>
      `{ kind: '${kind}', origin: ${literal(chain.join(' > '))}, load: () => import(${literal(fileOf(path))}) }`,
  );

  const imports: string[] = [];
  const items = modules.map(({ path, chain }, at) => {
    const outlines = offers[at]?.map((offer) => isUnique(offer) && prune(offer));
    if (outlines?.every(Boolean)) return literal(outlines);
    imports.push(`import * as starter${at} from ${literal(fileOf(path))};`);
    return `{ module: starter${at}, origin: ${literal(chain.join(' > '))} }`;
  });
  return {
    imports: imports.join('\n'),
    property: `starters: () => [${items.join(', ')}], ${loaders.length ? `contributions: [${loaders.join(', ')}]` : ''}`,
    data: { notes, off: off() },
  };
}

/** A starter that needs compiling, as one in a workspace may, is left to esbuild and decides at run time. */
async function loadIfNodeCan(module: StarterModule): Promise<Offer[] | undefined> {
  if (/^\.([cm]?ts|[jt]sx)$/.test(extname(module.path))) return;
  try {
    return await loadStarter(module);
  } catch (error) {
    const codes = causesOf(error).map((cause) => String((cause as NodeJS.ErrnoException | undefined)?.code));
    if (!codes.some((code) => /MODULE_NOT_FOUND|^ERR_UN(KNOWN_FILE|SUPPORTED_)/.test(code))) throw error;
  }
}
