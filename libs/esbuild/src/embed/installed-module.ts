import { literal, type Session } from '../session.js';
import { replaceSeam } from './seam.js';

const ANSWERS = 'beanboot:answers';

/** An import that teaches the bundle whether these modules are present. */
export function answersFor(ids: readonly string[]): string {
  return `${ANSWERS}?${encodeURIComponent(ids.join(' '))}`;
}

/**
 * Replaces the look-up behind `onModule` with a table. Each module that asks fills in its own rows, through an
 * import that the rewrite adds to it.
 */
export function replaceInstalled(session: Session): void {
  const { build, options, isPresent } = session;
  const rowsFor = (ids: readonly string[]): string => literal(ids.map((id) => [id, isPresent(id)]));

  replaceSeam(session, 'installed', async () => ({
    contents: `
      import { table } from '${ANSWERS}';
      export function isInstalled(id) {
        if (table.has(id)) return table.get(id);
        throw new Error(\`the bundler never saw the name \${id}. Write it as a literal, or list it in the plugin's modules option.\`);
      }`,
  }));

  build.onResolve({ filter: /^beanboot:answers/ }, ({ path }) => ({
    path,
    namespace: 'beanboot-answers',
    sideEffects: path !== ANSWERS,
  }));
  build.onLoad({ filter: /^/, namespace: 'beanboot-answers' }, ({ path }) => {
    const query = path.split('?')[1];
    return {
      contents: query
        ? `import { table } from '${ANSWERS}'; for (const row of ${rowsFor(decodeURIComponent(query).split(' '))}) table.set(...row);`
        : `export const table = new Map(${rowsFor(options.modules ?? [])});`,
    };
  });
}
