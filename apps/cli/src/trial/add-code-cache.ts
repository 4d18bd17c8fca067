import { KEEPS_FILE_NAMES, ordinaryOf, withCodeCache, type Bundle } from '#bundler';
import { cacheInWorker } from '#worker';
import { withStagedScripts } from './staged.js';

const CONDITIONS = 'For its cache, a module is loaded without your variables or a network.';

/** The bundle with a code cache for each entry, for the Node that runs this. Each entry becomes its own fallback. */
export function addCodeCache(built: Bundle, root: string): Bundle {
  const files = new Map(built.files);
  for (const entry of built.entries) {
    const added = withStagedScripts(built, { entry, root, flag: '--code-cache' }, (task, scripts) => {
      const sources = Object.fromEntries(Array.from(scripts.chunks, ([path, { code }]) => [path, code]));
      if (KEEPS_FILE_NAMES && findsPackagesFromCaller(built, Object.values(sources))) {
        throw new Error(
          `${entry} has a library that finds packages from its caller's file, whose path a code cache of Node ${process.version} loses. ` +
            'Build and run it on Node 22 or later, or without --code-cache.',
        );
      }
      const result = cacheInWorker({ ...task, sources });
      if ('failure' in result) throw new Error(`The code cache could not be made. ${CONDITIONS} ${result.failure}`);
      if (result.whyNoRun !== undefined)
        console.error(`${entry} did not load, so its cache is larger and gains less. ${CONDITIONS} ${result.whyNoRun}`);

      const bytesOf = (text: string): Buffer => Buffer.from(text, 'base64');
      const byChunk = new Map(Object.entries(result.byChunk).map(([path, text]) => [path, bytesOf(text)]));
      return withCodeCache(scripts, entry, { node: result.node, probe: bytesOf(result.probe), byChunk });
    });
    files.set(ordinaryOf(entry), files.get(entry) ?? new Uint8Array());
    for (const [path, contents] of added) files.set(path, contents);
  }
  return { ...built, files };
}

/** As pino finds a transport. */
function findsPackagesFromCaller({ copies }: Bundle, sources: readonly string[]): boolean {
  const hasCode = [...copies.files.keys()].some((place) => /^node_modules\/.*\.([cm]?js|node)$/.test(place));
  return hasCode && sources.some((code) => code.includes('.getFileName('));
}
