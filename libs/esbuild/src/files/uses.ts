import type { NodePath } from '@babel/traverse';
import type { Node } from '@babel/types';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { builtInNameOf, isGlobal, keyOf, referenceOf, textOf } from '../syntax/references.js';

/** The ways in which a module depends on where it lies. */
export interface Uses {
  /** Each `__dirname`, `__filename`, `import.meta` and unbundled `require`, with the member of `here` that replaces it. */
  readonly locations: { readonly path: NodePath; readonly member: '.dirname' | '.filename' | '.require' | '' }[];
  /** The arguments of each `import()` whose target is computed. */
  readonly computedImports: NodePath[];
  /** Where it first makes a path from its location, and where it first loads a module that it does not name. */
  makesPath?: Node;
  loadsComputed?: Node;
  makesRequire: boolean;
  /** The specifiers that esbuild follows. */
  readonly bundled: Set<string>;
  /** All its other texts. */
  readonly texts: NodePath[];
}

export function usesOf({ program }: ParsedModule): Uses {
  const uses: Uses = { locations: [], computedImports: [], makesRequire: false, bundled: new Set(), texts: [] };
  const noteLocation = (path: NodePath, member: Uses['locations'][number]['member']): void => {
    uses.locations.push({ path, member });
    if (!isHarmless(path.isMetaProperty() ? path.parentPath : path)) uses.makesPath ??= path.node;
  };

  program.traverse({
    ReferencedIdentifier(path) {
      if (isGlobal(path, '__dirname')) noteLocation(path, '.dirname');
      else if (isGlobal(path, '__filename')) noteLocation(path, '.filename');
      else if (isGlobal(path, 'require')) noteRequire(path, uses);
    },
    MemberExpression(path) {
      if (memberName(path.get('object')) === 'require' && isGlobal(path.get('object'), 'module')) {
        if (path.isReferenced()) noteRequire(path, uses);
      }
    },
    MetaProperty(path) {
      const member = memberName(path);
      if (path.node.meta.name === 'import' && (!member || /^(url|dirname|filename|resolve)$/.test(member)))
        noteLocation(path, '');
    },
    CallExpression(path) {
      uses.makesRequire ||= builtInNameOf(path.get('callee')) === 'module.createRequire';
    },
    ImportExpression(path) {
      if (textOf(path.node.source) !== undefined || isGlob(path.node.source)) return;
      uses.computedImports.push(path.get('source'));
      uses.loadsComputed ??= path.node;
    },
    'StringLiteral|TemplateLiteral'(path) {
      const text = textOf(path.node);
      if (text === undefined) return;
      if (isSpecifier(path)) uses.bundled.add(text);
      else if (!isArgumentToBeanboot(path)) uses.texts.push(path);
    },
  });
  return uses;
}

function noteRequire(path: NodePath, uses: Uses): void {
  const { parent } = path;
  if (parent.type === 'UnaryExpression') return;
  const member = memberName(path);
  if (member && member !== 'resolve' && !/^(call|apply|bind)$/.test(member)) return;

  const [argument] = parent.type === 'CallExpression' && parent.callee === path.node ? parent.arguments : [];
  if (argument && (textOf(argument) !== undefined || isGlob(argument))) return;
  uses.locations.push({ path, member: '.require' });
  if (member !== 'resolve') uses.loadsComputed ??= path.node;
}

function memberName({ node, parent }: NodePath): string | undefined {
  return parent.type === 'MemberExpression' && parent.object === node
    ? keyOf(parent.property, parent.computed)
    : undefined;
}

/** esbuild bundles all that `./locales/${name}.json` could mean. It finds them again only by their whole names. */
export function isGlob(node: Node): boolean {
  const partsOf = (part: Node): (string | undefined)[] => {
    if (part.type === 'BinaryExpression' && part.operator === '+')
      return [...partsOf(part.left), ...partsOf(part.right)];
    return part.type === 'TemplateLiteral' ? part.quasis.map(({ value }) => value.cooked ?? '') : [textOf(part)];
  };
  const parts = partsOf(node);
  return /^\.\.?\//.test(parts[0] ?? '') && /\.([cm]?[jt]s|json)$/.test(parts.at(-1) ?? '');
}

/** Making a `require`, and asking whether the module is the main one, read no file. */
function isHarmless(path: NodePath): boolean {
  const { parentPath: parent } = path;
  if (parent?.isUnaryExpression() || (parent?.isBinaryExpression() && parent.node.operator !== '+')) return true;
  const callee = parent?.isCallExpression() ? builtInNameOf(parent.get('callee')) : undefined;
  return callee === 'module.createRequire' || (!!parent && !!callee?.startsWith('url.') && isHarmless(parent));
}

function isSpecifier({ key, parentPath: parent }: NodePath): boolean {
  return key === 'source' || (!!parent?.isCallExpression() && isGlobal(parent.get('callee'), 'require'));
}

/** Such as the name of a token, or of a package that a condition asks about. */
function isArgumentToBeanboot({ parentPath: parent }: NodePath): boolean {
  return !!parent?.isCallExpression() && /^beanboot(\/|$)/.test(referenceOf(parent.get('callee'))?.from ?? '');
}
