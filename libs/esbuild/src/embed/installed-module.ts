import { packageOf } from '#conditions';
import { versionOf } from '#installed';
import { literal, type Session } from '../session.js';
import type { Call } from '../syntax/calls.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { keyOf, textOf } from '../syntax/references.js';
import { virtualModule } from '../virtual.js';
import { replacePrivateImport } from './private-imports.js';

export const MODULE_CONDITIONS: readonly string[] = ['onModule', 'onMissingModule', 'onModuleVersion'];

/** Says of each module name whether it is present, by its version if it has one. */
const table = virtualModule<null>('modules');

/** Adds the rows for some names to the table. */
const answers = virtualModule<readonly string[]>('answers', { sideEffects: true });

/** Replaces the look-ups behind `onModule` with a table, in which each module that asks fills in its own rows. */
export function replaceInstalled(session: Session): void {
  const { options, root, isPresent } = session;
  const importTable = `import { table } from ${literal(table.specifierFor(null))};`;
  const rowsFor = (ids: readonly string[]): string =>
    literal(ids.map((id) => [id, isPresent(id) && (versionOf(packageOf(id), root) ?? true)]));

  replacePrivateImport(session, 'installed', async () => ({
    contents: `${importTable}
      function rowOf(id) {
        if (table.has(id)) return table.get(id);
        throw new Error(\`the bundler never saw the name \${id}. Write it as a literal, or list it in the plugin's modules option.\`);
      }
      export const isInstalled = (id) => !!rowOf(id);
      export const versionOf = (id) => (typeof rowOf(id) === 'string' ? rowOf(id) : undefined);`,
  }));
  table.serve(session, () => ({ contents: `export const table = new Map(${rowsFor(options.modules ?? [])});` }));
  answers.serve(session, (ids) => ({
    contents: `${importTable} for (const row of ${rowsFor(ids)}) table.set(...row);`,
  }));
}

/** Has a module bring the answers to the questions that it asks. */
export function answerQuestions(session: Session, module: ParsedModule, calls: readonly Call[]): void {
  const asked = calls.filter(({ name }) => MODULE_CONDITIONS.includes(name));
  const texts: (string | undefined)[] = [];
  const given: (string | undefined)[] = [];
  module.program.traverse({
    'StringLiteral|TemplateLiteral': ({ node }) => void texts.push(textOf(node)),
    CallExpression(path) {
      // A spare answer does no harm, so a function that only has the name counts too.
      const { callee, arguments: args } = path.node;
      const written = keyOf(callee.type === 'MemberExpression' ? callee.property : callee);
      const name = asked.find((call) => call.path.node === path.node)?.name ?? written ?? '';
      if (MODULE_CONDITIONS.includes(name))
        given.push(...args.slice(0, name.endsWith('Version') ? 1 : undefined).map(textOf));
    },
  });

  // A name that is computed may be any text in the module that could name a package.
  const ids = [...new Set(given.includes(undefined) ? texts : given)].filter((text): text is string =>
    /^(@[\w.-]+\/)?\w[\w./:-]*$/.test(text ?? ''),
  );
  for (const id of ids) session.askedPackages.add(packageOf(id));
  if (ids.length) module.addImport(answers.specifierFor(ids));
}
