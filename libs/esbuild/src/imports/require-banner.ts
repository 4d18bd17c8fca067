import type { OutputFile, PluginBuild } from 'esbuild';

/** It makes the real one at its first use, which spares a bundle that has no use for it a millisecond and more. */
const REQUIRE =
  'const require=((r,g=()=>r??=process.getBuiltinModule("module").createRequire(import.meta.url))=>' +
  'new Proxy(g,{apply:(_,t,a)=>g()(...a),get:(_,k)=>g()[k]}))();';

/** CommonJS libraries such as pg and pino call `require` for Node's built-ins, which an ES module does not have. */
export function allowRequire({ initialOptions }: PluginBuild): void {
  const banner = initialOptions.banner?.js ?? '';
  if (initialOptions.format !== 'esm' || /\brequire\s*=/.test(banner)) return;
  initialOptions.banner = { ...initialOptions.banner, js: banner ? `${banner}\n${REQUIRE}` : REQUIRE };
}

/**
 * A file of a bundle, without the banner if nothing in it says `require`. The line stays, for the source map's sake,
 * and can take `more` code.
 */
export function withoutUnusedBanner({ path, contents }: OutputFile, more = ''): Uint8Array {
  if (!path.endsWith('js')) return contents;
  const text = Buffer.from(contents).toString();
  const isUsed = /\brequire\b/.test(text.replace(REQUIRE, ''));
  return Buffer.from(text.replace(REQUIRE, () => (isUsed ? REQUIRE : '') + more));
}
