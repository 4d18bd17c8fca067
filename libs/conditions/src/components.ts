/**
 * The strongly connected components that `starts` reach, each after all those that it leads to.
 * It is Tarjan's algorithm with a stack of its own, so no depth overflows it.
 */
export function components<T>(starts: readonly T[], edgesOf: (node: T) => readonly T[]): T[][] {
  const found: T[][] = [];
  const unplaced: T[] = [];
  /** A node's position in `unplaced`, or Infinity once it is in a component. */
  const positions = new Map<T, number>();
  const path = [{ successors: starts, next: 0, position: -1, low: -1 }];

  for (let step = path.at(-1); step; step = path.at(-1)) {
    if (step.next < step.successors.length) {
      const node = step.successors[step.next++] as T;
      const seen = positions.get(node);
      if (seen === undefined) {
        const position = unplaced.push(node) - 1;
        positions.set(node, position);
        path.push({ successors: edgesOf(node), next: 0, position, low: position });
      } else step.low = Math.min(step.low, seen);
      continue;
    }

    path.pop();
    const caller = path.at(-1);
    if (!caller) break;
    caller.low = Math.min(caller.low, step.low);
    if (step.low < step.position) continue;
    const component = unplaced.splice(step.position);
    for (const node of component) positions.set(node, Infinity);
    found.push(component);
  }
  return found;
}
