import { parse, type ParserPlugin } from '@babel/parser';
import type { CallExpression, File, Node } from '@babel/types';

/** A parsed module. */
export class Syntax {
  readonly nodes: Node[] = [];
  readonly isModule: boolean;
  /** What each local name was imported as. A namespace has the name `*`. */
  readonly #imports = new Map<string, { readonly from: string; readonly name: string }>();
  constructor(
    readonly path: string,
    text: string,
  ) {
    const plugins: ParserPlugin[] = ['decorators-legacy', 'explicitResourceManagement'];
    if (/\.[cm]?tsx?$/.test(path)) plugins.push('typescript');
    if (!/\.[cm]?ts$/.test(path)) plugins.push('jsx');
    const file: File = parse(text, {
      sourceType: 'unambiguous',
      plugins,
      errorRecovery: true,
      allowReturnOutsideFunction: true,
      attachComment: false,
    });
    this.isModule = file.program.sourceType === 'module';
    this.nodes.push(file.program);
    for (const node of this.nodes) {
      for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') this.nodes.push(child);
    }
    this.nodes.forEach((node) => this.#learn(node));
  }

  #learn(node: Node): void {
    if (node.type === 'ImportDeclaration') {
      for (const it of node.specifiers) {
        this.#imports.set(it.local.name, {
          from: node.source.value,
          name: it.type === 'ImportSpecifier' ? nameOf(it.imported)! : '*',
        });
      }
    }
    if (node.type !== 'VariableDeclarator' || !node.init) return;
    const { id, init } = node;
    const from =
      init.type === 'CallExpression' && nameOf(init.callee) === 'require' ? textOf(init.arguments[0]) : undefined;
    if (id.type === 'Identifier' && from) this.#imports.set(id.name, { from, name: '*' });
    else if (id.type === 'ObjectPattern' && from) {
      for (const it of id.properties) {
        if (it.type === 'ObjectProperty') this.#imports.set(nameOf(it.value)!, { from, name: nameOf(it.key)! });
      }
    }
  }

  /** The calls of a function, under whatever name it was imported. With `from`, it must come from that module. */
  callsOf(names: readonly string[], from?: string): (readonly [name: string, call: CallExpression])[] {
    return this.nodes.flatMap((node) => {
      if (node.type !== 'CallExpression') return [];
      // Compiled CommonJS calls `(0, boot.scan)(...)`.
      const callee = node.callee.type === 'SequenceExpression' ? node.callee.expressions.at(-1)! : node.callee;
      const member = callee.type === 'MemberExpression' ? callee : undefined;
      const imported = this.#imports.get(nameOf(member?.object ?? callee)!);
      const name = member ? nameOf(member.property) : (imported?.name ?? nameOf(callee));
      return name && names.includes(name) && (!from || imported?.from === from) ? [[name, node] as const] : [];
    });
  }

  /** The value of literal text, lists and objects. Anything else is `undefined`. */
  valueOf(node: Node | null | undefined): unknown {
    if (node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression') return this.valueOf(node.expression);
    if (node?.type === 'ArrayExpression') {
      const items = node.elements.map((item) => this.valueOf(item));
      return items.includes(undefined) ? undefined : items;
    }
    if (node?.type !== 'ObjectExpression') return textOf(node);
    const entries = node.properties.map((it) =>
      it.type === 'ObjectProperty' && !it.computed ? [nameOf(it.key), this.valueOf(it.value)] : [],
    );
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  }
}

export function nameOf(node: Node): string | undefined {
  return node.type === 'Identifier' ? node.name : textOf(node);
}

export function textOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && !node.expressions.length) return node.quasis[0]!.value.cooked;
}

/** Text that takes the place of a node. */
export interface Edit {
  readonly node: Node;
  readonly text: string;
}
