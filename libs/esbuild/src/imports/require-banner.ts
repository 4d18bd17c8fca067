import type { PluginBuild } from 'esbuild';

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
