// Writes the declarations. Both module formats share one set, as CommonJS, so that a type means the same in both.
// Only those that name other packages' classes exist twice: a class of Kysely's has a declaration for each format.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { specifierOf, write } from './files.mjs';

const IN_BOTH_FORMATS = /^dist\/types\/(starters|cdk|esbuild)\//;

export async function writeDeclarations({ exports, imports, peerDependencies }) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  await promisify(execFile)(process.execPath, [tsc, '-p', 'tsconfig.types.json']);

  const entries = Object.entries(exports).filter(([, target]) => target.types);
  const stemOf = (target) => target['beanboot-source'].replace('./libs/', 'dist/types/').replace(/\.ts$/, '');
  // The older kinds of module resolution know neither private imports nor a package's own name.
  const stems = new Map([
    ...Object.entries(imports).map(([name, target]) => [name, stemOf(target)]),
    ...entries.map(([name, target]) => [`beanboot${name.slice(1)}`, stemOf(target)]),
  ]);
  const fileOf = (stem, format) => stem + (format === 'esm' && IN_BOTH_FORMATS.test(stem) ? '.js' : '.cjs');

  const convert = (path, text, format) =>
    text
      .replace(/(?<=from |import\()(['"])(.*?)\1/g, (quoted, _, id) => {
        if (stems.has(id)) return `'${specifierOf(path, fileOf(stems.get(id), format))}'`;
        return id.startsWith('.') && format === 'cjs' ? `'${id.replace(/\.js$/, '.cjs')}'` : quoted;
      })
      // Someone who uses one AWS client must not need the types of the other three.
      .replace(/^import .* from '(.*)';$/gm, (line, id) =>
        id in peerDependencies ? `// @ts-ignore An optional peer.\n${line}` : line,
      );

  for (const name of readdirSync('dist/types', { recursive: true }).filter((it) => it.endsWith('.d.ts'))) {
    const path = `dist/types/${name.replaceAll('\\', '/')}`;
    const text = readFileSync(path, 'utf8');
    write(path.replace(/\.ts$/, '.cts'), convert(path, text, 'cjs'));
    if (IN_BOTH_FORMATS.test(path)) write(path, convert(path, text, 'esm'));
    else rmSync(path);
  }
  for (const [, target] of entries) {
    for (const [format, path] of Object.entries({ esm: target.types, cjs: target.require.types })) {
      write(path, `export * from '${specifierOf(path, fileOf(stemOf(target), format))}';\n`);
    }
  }
}
