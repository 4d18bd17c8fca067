import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CallExpression, Node } from '@babel/types';
import { resolve as resolveImport } from 'import-meta-resolve';
import { entriesOf, formatOf, listModules, modulesOf, nameOf, readFile, type ScanOptions } from '#boot';
import { literal, type Session } from '../session.js';
import { nameOf as identifierOf, textOf, type Edit, type Syntax } from './syntax.js';

interface Embedding {
  readonly edits: Edit[];
  readonly watchFiles: string[];
  readonly watchDirs: string[];
}

/** Replaces the path in each call of `scan`, `definitionsFrom` and `configFile` with what is found there. */
export async function embedPaths({ root, isExternal }: Session, syntax: Syntax): Promise<Embedding> {
  const embedding: Embedding = { edits: [], watchFiles: [], watchDirs: [] };
  for (const [name, call] of syntax.callsOf(['scan', 'definitionsFrom', 'configFile'], 'beanboot/boot')) {
    const [node, options] = call.arguments;
    const path = pathOf(node, syntax.path, root) ?? refuse(name, call, syntax, root);
    const replace = (data: object, modules?: (readonly [key: string, specifier: string])[]): void => {
      const loaders = modules?.map(([key, specifier]) => `[${literal(key)}, () => import(${literal(specifier)})]`);
      embedding.edits.push({
        node: node!,
        text: `{ ...${literal(data)}${loaders ? `, modules: [${loaders.join(', ')}]` : ''} }`,
      });
    };

    if (name === 'scan') {
      const globs = (options ? (syntax.valueOf(options) ?? refuse(name, call, syntax, root)) : {}) as ScanOptions;
      const modules = listModules(path, globs);
      embedding.watchDirs.push(...new Set([path, ...modules.map((module) => dirname(join(path, module)))]));
      replace(
        { embedded: nameOf(path, root) },
        modules.map((module) => [module, join(path, module)]),
      );
    } else if (formatOf(path) === 'env') {
      // It is never embedded, so it is looked for from the root at run time.
      embedding.edits.push({ node: node!, text: literal(nameOf(path, root)) });
    } else {
      const file = await readFile(path, root);
      embedding.watchFiles.push(path);
      const locate = (module: string): string =>
        module.startsWith('.') || isAbsolute(module)
          ? resolve(dirname(path), module)
          : isExternal(module)
            ? module
            : resolveImport(module, pathToFileURL(path).href).replace(/^file:.*/s, (url) => fileURLToPath(url));
      replace(
        file,
        name === 'configFile' ? undefined : Array.from(modulesOf(entriesOf(file)).keys(), (it) => [it, locate(it)]),
      );
    }
  }
  return embedding;
}

/** Literal text starts from the root, and `new URL('literal', import.meta.url)` from the module. */
function pathOf(node: Node | undefined, module: string, root: string): string | undefined {
  const text = textOf(node);
  if (text !== undefined) return resolve(root, text);
  if (node?.type !== 'NewExpression' || identifierOf(node.callee) !== 'URL') return;
  const [first, base] = node.arguments;
  const relative = textOf(first);
  const fromModule =
    base?.type === 'MemberExpression' && base.object.type === 'MetaProperty' && identifierOf(base.property) === 'url';
  if (relative !== undefined && fromModule) return fileURLToPath(new URL(relative, pathToFileURL(module)));
}

function refuse(name: string, call: CallExpression, syntax: Syntax, root: string): never {
  throw new Error(
    `${nameOf(syntax.path, root)}:${call.loc!.start.line} calls ${name}() with arguments that are not known at build time. ` +
      "Write them in the call, with the path as 'literal' or new URL('./literal', import.meta.url).",
  );
}
