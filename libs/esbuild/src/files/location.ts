import { literal, type Session } from '../session.js';
import { virtualModule } from '../virtual.js';
import { RECORD } from './places.js';

/**
 * Exports `here`, with what an inlined module has in place of `__dirname`, `__filename`, `import.meta` and `require`.
 * They point at the module's place in the output folder, or with `null` at the bundle itself.
 */
export const location = virtualModule<string | null>('location');

const locator = virtualModule<null>('locator');

/** All of it is lazy, since most modules that mention their folder look there only on a rare path. */
const locatorFor = (format: Session['format']): string => `
  const builtIn = (name) => process.getBuiltinModule(name);
  const bundleFile = () => ${format === 'esm' ? 'import.meta.filename' : '__filename'};
  let outputFolder;

  function findOutputFolder() {
    const { dirname, join } = builtIn('path');
    for (let folder = dirname(bundleFile()); ; folder = dirname(folder)) {
      if (builtIn('fs').existsSync(join(folder, ${literal(RECORD)}))) return folder;
      if (dirname(folder) === folder) return dirname(bundleFile());
    }
  }

  export function locate(place) {
    let load;
    const here = {
      get filename() {
        return place ? builtIn('path').join((outputFolder ??= findOutputFolder()), place) : bundleFile();
      },
      get dirname() {
        return builtIn('path').dirname(here.filename);
      },
      get url() {
        return builtIn('url').pathToFileURL(here.filename).href;
      },
      get require() {
        return (load ??= builtIn('module').createRequire(here.filename));
      },
      specifier: (id) => (/^\\.\\.?\\//.test(id) ? new URL(id, here.url).href : id),
      resolve(id) {
        const found = here.specifier(id) === id ? ${format === 'esm' ? 'import.meta.resolve' : 'here.require.resolve'}(id) : here.specifier(id);
        return builtIn('path').isAbsolute(found) ? builtIn('url').pathToFileURL(found).href : found;
      },
    };
    return here;
  }`;

export function serveLocations(session: Session): void {
  locator.serve(session, () => ({ contents: locatorFor(session.format) }));
  location.serve(session, (place) => ({
    contents: `import { locate } from ${literal(locator.specifierFor(null))};
      export const here = /* @__PURE__ */ locate(${literal(place)});`,
  }));
}
