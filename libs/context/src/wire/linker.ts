import { visibleIn, type Type } from '#conditions';
import type { LayeredEnvironment } from '#environment';
import type { Decisions } from '../decide/decisions.js';
import { EMPTY } from '../define/definition.js';
import type { Dependency } from '../define/dependency.js';
import type { Bean } from '../expand/expansion.js';
import { preferred } from './choose.js';
import type { Consumer, Fault } from './fault.js';
import type { Findings, Graph, Locator, InjectionPoint, Noter, Wiring } from './graph.js';
import { OpenNode, type Node, type Recipe } from './node.js';

/** Says which node a dependency gives. Injection, `get`, `resolve` and handlers all ask here. */
export class Linker implements Wiring {
  readonly implicit = new Map<object, Node>();
  readonly noters = new Set<Noter>();
  /** What has come up since `takeFindings`. */
  private faults: Fault[] = [];
  checks: Promise<readonly Fault[]>[] = [];
  /** By the number of each bean. */
  private readonly nodes: Node[] = [];
  nodeCount = 0;

  constructor(
    readonly decisions: Decisions,
    readonly getEnvironment: () => LayeredEnvironment,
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
    return this.parentGraph && bean.generation < this.decisions.indexes.length - 1
      ? this.parentGraph.nodeOf(bean)
      : (this.nodes[bean.from] as Node);
  }

  /** Makes a node of a bean, without links so far. The last one that is made for a bean is the one that others get. */
  addNode(bean: Bean, recipe: Recipe): OpenNode {
    const node = new OpenNode(bean, bean.definition.scope, recipe, bean.generation, this.nodeCount++);
    this.nodes[bean.from] = node;
    return node;
  }

  fail(fault: Fault): void {
    this.faults.push(fault);
  }

  takeFindings(): Findings {
    const { faults, checks } = this;
    this.faults = [];
    this.checks = [];
    return { faults, checks };
  }
}
