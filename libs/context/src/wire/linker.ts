import { visibleIn, type Type } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import { EMPTY } from '../define/definition.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../expand/expansion.js';
import { preferred } from './choose.js';
import type { Consumer, Fault } from './fault.js';
import type { Findings, Graph, Locator, InjectionPoint, Noter, Wiring } from './graph.js';
import { OpenNode, type Node } from './node.js';

/** How a node is to be built, and from what. */
export type Linking = Pick<Node, 'recipe' | 'links'>;

/** Says which node a dependency gives. Injection, `get`, `resolve` and entry points all ask here. */
export class Linker implements Wiring {
  readonly implicit = new Map<object, Node>();
  readonly noters = new Set<Noter>();
  /** What making or linking each node has brought up, if anything. It counts for everyone who reaches that node. */
  readonly findings = new Map<Node, Findings>();
  nodeCount = 0;
  linkedCount = 0;
  /** By the number of each bean. */
  private readonly nodes: OpenNode[] = [];
  private readonly unlinked = new Map<Node, () => Linking>();
  /** Takes what the work under way finds. */
  private found: { faults: Fault[]; checks: Promise<readonly Fault[]>[] } = { faults: [], checks: [] };

  constructor(
    readonly decisions: Decisions,
    readonly environment: LayeredEnvironment,
    private readonly parentGraph: Graph | undefined,
  ) {}

  locate(dependency: Dependency, point: InjectionPoint): Node | undefined {
    const type = dependency as Type & Partial<Locator>;
    // Text would find a tag or a name.
    let best = typeof type === 'string' ? EMPTY : visibleIn(this.decisions.indexes, type);
    // A bean is never its own dependency.
    if (best.length > 1 || best[0] === point.consumer)
      best = preferred(
        best.filter((it) => it !== point.consumer),
        type,
      );
    return best.length === 1 ? this.nodeOf(best[0] as Bean) : this.withoutOneBean(type, best, point);
  }

  /** The nodes of a consumer's dependencies, as far as there are any. */
  locateAll(dependencies: readonly Dependency[], consumer: Consumer): Node[] {
    const nodes = new Array<Node>(dependencies.length);
    let found = 0;
    for (let position = 0; position < nodes.length; position++) {
      const node = this.locate(dependencies[position] as Dependency, { consumer, position });
      if (node) nodes[found++] = node;
    }
    return found < nodes.length ? nodes.slice(0, found) : nodes;
  }

  private withoutOneBean(
    type: Type & Partial<Locator>,
    rivals: readonly Bean[],
    point: InjectionPoint,
  ): Node | undefined {
    const { consumer, position, isOptional } = point;
    if (Object(type) !== type || !('name' in type || 'locate' in type)) {
      this.fail({ code: 'INVALID_DEFINITION', flaw: 'dependency', consumer, position });
    } else if (rivals.length) this.fail({ code: 'AMBIGUOUS_BEAN', type, consumer, position, rivals });
    // A class may have a static method of that name.
    else if (typeof type === 'object' && type.locate) return type.locate(this, point);
    else if (!isOptional) this.fail({ code: 'MISSING_BEAN', type, consumer, position });
  }

  nodeOf(bean: Bean): Node {
    return this.parentGraph && !this.isOwn(bean) ? this.parentGraph.nodeOf(bean) : (this.nodes[bean.from] as Node);
  }

  isOwn({ generation }: Bean | Node): boolean {
    return generation === this.decisions.indexes.length - 1;
  }

  /** Makes a node of a bean, to be linked later. Others get the last that is made for it, and the earlier ones are hidden. */
  addNode(bean: Bean, link: (node: Node) => Linking): void {
    const node = new OpenNode(bean, bean.definition.scope, bean.definition, bean.generation, this.nodeCount++);
    const earlier = this.nodes[bean.from];
    if (earlier) {
      earlier.isHidden = true;
      // A wrapper that is being linked looks through itself for what its dependencies are built from.
      node.links = [earlier];
    }
    this.nodes[bean.from] = node;
    this.unlinked.set(node, () => link(node));
  }

  /** Gives a node its links, unless it has them or is getting them. */
  link(node: Node): void {
    const link = this.unlinked.get(node);
    if (!link) return;
    this.unlinked.delete(node);
    try {
      const { result, ...findings } = this.collect(link);
      Object.assign(node, result);
      this.note(node, findings);
      this.linkedCount++;
    } catch (error) {
      // So that the next one to reach it hears of this too.
      this.unlinked.set(node, link);
      throw error;
    }
  }

  once(type: object, make: () => Node): Node {
    const known = this.implicit.get(type);
    if (known) return known;
    const { result: node, ...findings } = this.collect(make);
    this.implicit.set(type, node);
    this.note(node, findings);
    return node;
  }

  fail(fault: Fault): void {
    this.found.faults.push(fault);
  }

  check(faults: Promise<readonly Fault[]>): void {
    this.found.checks.push(faults);
  }

  /** Does some work, and gives what it has found apart from the findings of any work around it. */
  collect<T>(work: () => T): Findings & { readonly result: T } {
    const outer = this.found;
    const found = (this.found = { faults: [], checks: [] });
    try {
      return { result: work(), ...found };
    } finally {
      this.found = outer;
    }
  }

  note(node: Node, findings: Findings): void {
    if (findings.faults.length || findings.checks.length) {
      this.findings.set(node, sumOf([this.findings.get(node), findings]));
    }
  }
}

export function sumOf(parts: readonly (Findings | undefined)[]): Findings {
  return { faults: parts.flatMap((it) => it?.faults ?? []), checks: parts.flatMap((it) => it?.checks ?? []) };
}
