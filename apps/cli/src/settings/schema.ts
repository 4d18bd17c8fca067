import type { Overview } from '#context';
import { claimsOf, soundsSecret, type Rules, type Shape } from '#environment';
import { builtInSettings } from './built-in.js';
import { addShape, emptyTree, membersOf, treeAt, type KeyTree } from './key-tree.js';
import { ANY_SCALAR, anyCase, escaped, scalarSchema, type Schema } from './scalar-schemas.js';

/**
 * A JSON Schema of a config file. It offers each key in kebab case, and allows what else beanboot reads: other spellings,
 * dotted keys and placeholders. It requires no key, since any may come from a variable. `askedFor` are keys without a shape.
 */
export async function schemaOf({ environment, shapes }: Overview, askedFor: readonly string[] = []): Promise<Schema> {
  const root = emptyTree();
  for (const { prefix, shape } of [...shapes(), ...(await builtInSettings())]) addShape(treeAt(root, prefix), shape);
  root.isDeclared = false;
  // beanboot has only database.url, and the rest of that prefix is anyone's.
  const database = treeAt(root, 'database');
  database.isDeclared = database.members.size > 1;

  const inFiles = environment.layers.flatMap(({ kind, settings }) => (kind === 'file' ? settings : []));
  const read = [...inFiles.filter((it) => environment.used.has(it)).map(({ key }) => key), ...askedFor];
  for (const key of read.filter((it) => !isInSetting(root, it))) treeAt(root, key.replace(/\[.*/, '')).isRead = true;

  const writer = new SchemaWriter();
  const top = writer.ofGroup(root, '');
  return { $schema: 'http://json-schema.org/draft-07/schema#', ...top, definitions: writer.definitions };
}

function isInSetting(root: KeyTree, key: string): boolean {
  return descendantsOf(root).some(
    ({ path, tree }) => tree.rules && new RegExp(`^${spellingsOf(path)}($|[.[])`).test(key),
  );
}

/** Each key is written once, among the definitions, however many ways there are to spell it. */
class SchemaWriter {
  readonly definitions: Record<string, Schema> = {};

  ofGroup(group: KeyTree, key: string): Schema {
    const descendants = descendantsOf(group);
    const patternOf = ({ path, tree }: Descendant): string => spellingsOf(path) + (hasMembers(tree) ? '($|[.[])' : '$');
    const closed = descendants
      .filter(({ tree }) => tree.isDeclared && !tree.rules)
      .map(({ path }) => spellingsOf(path));
    // Beside the keys of other programs, a slip can still be told where a dotted key starts with one of ours.
    const isOurs = { pattern: `^(${closed.join('|')})\\.` };
    const isKnown = { pattern: `^(${descendants.map(patternOf).join('|')})` };

    const referenceTo = (path: readonly string[], tree: KeyTree): Schema =>
      this.#define([key, ...path].filter(Boolean).join('.'), tree);
    return {
      type: ['object', 'null'],
      properties: Object.fromEntries(membersOf(group).map(([name, tree]) => [name, referenceTo([name], tree)])),
      patternProperties: Object.fromEntries(
        descendants.flatMap(({ path, tree }) => [
          [`^${spellingsOf(path)}$`, referenceTo(path, tree)],
          ...(hasMembers(tree) ? [[`^${spellingsOf(path)}[.[]`, {}]] : []),
        ]),
      ),
      ...(group.isDeclared
        ? { additionalProperties: false }
        : closed.length > 0 && { propertyNames: { anyOf: [{ not: isOurs }, isKnown] } }),
    };
  }

  #define(key: string, tree: KeyTree): Schema {
    if (!Object.hasOwn(this.definitions, key)) this.definitions[key] = this.#of(tree, key);
    return { $ref: `#/definitions/${encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'))}` };
  }

  #of(tree: KeyTree, key: string): Schema {
    const { rules, members, isRead } = tree;
    if (!rules) return isRead ? {} : this.ofGroup(tree, key);
    const own = this.#ofSetting(rules, key);
    return {
      description: [rules.description, `Type: ${rules.type}`].filter(Boolean).join('\n\n'),
      default: isSecret(rules, key) ? undefined : rules.fallback,
      ...(members.size ? { anyOf: [own, this.ofGroup(tree, key)] } : own),
    };
  }

  #ofSetting(rules: Rules, key: string): Schema {
    const { form } = rules;
    const ofItem = (item: Shape): Schema => this.#define(`${key}.*`, addShape(emptyTree(), item));
    if (form.kind === 'list') return { anyOf: [{ type: 'array', items: ofItem(form.item) }, ANY_SCALAR] };
    if (form.kind !== 'map') return scalarSchema(rules);
    if (!form.item) return { type: ['object', 'null'] };

    // An entry's name may have dots and nesting, so only what has the look of an entry can be checked as one.
    const entry = ofItem(form.item);
    const item = addShape(emptyTree(), form.item);
    const memberNames = Array.from(item.members.keys(), (name) => spellingsOf([name])).join('|');
    const isPartOfName = {
      type: 'object',
      ...(memberNames && { propertyNames: { not: { pattern: `^(${memberNames})$` } } }),
    };
    return {
      type: ['object', 'null'],
      ...(item.members.size > 0 && { patternProperties: { '[.[]': {} } }),
      additionalProperties: { anyOf: [entry, isPartOfName] },
    };
  }
}

interface Descendant {
  readonly path: readonly string[];
  readonly tree: KeyTree;
}

function descendantsOf(group: KeyTree): Descendant[] {
  return membersOf(group).flatMap(([name, tree]) => [
    { path: [name], tree },
    ...descendantsOf(tree).map((it) => ({ ...it, path: [name, ...it.path] })),
  ]);
}

/** Whether keys that no shape names may lie under it. */
function hasMembers({ rules, isRead }: KeyTree): boolean {
  return rules ? rules.form.kind === 'list' || rules.form.kind === 'map' : !!isRead;
}

function spellingsOf(path: readonly string[]): string {
  return path.map((name) => anyCase(escaped(name)).replaceAll('-', '[-_]?')).join('\\.');
}

function isSecret({ secret, form, fallback }: Rules, key: string): boolean {
  const hasMark = 'item' in form && !!form.item && claimsOf(form.item, '').some((claim) => claim.hasMark);
  // Of a default with members, or with a password in a URL, any part may be one.
  const mayHoldOne =
    typeof fallback === 'object' ? soundsSecret(JSON.stringify(fallback)) : /\/\/.*:.*@/.test(String(fallback));
  return !!secret || hasMark || soundsSecret(key) || mayHoldOne;
}
