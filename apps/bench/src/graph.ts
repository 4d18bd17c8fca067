/** A bean's id is its position. It needs beans of earlier layers only. */
export type Graph = readonly (readonly number[])[];

const LAYERS = 8;

/** The same graph for the same size on every machine: 8 layers, and up to 3 dependencies for each bean. */
export function generateGraph(size: number, seed = 20261220): Graph {
  const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below;
  return Array.from({ length: size }, (_, id) => {
    const earlier = Math.ceil((Math.floor((id * LAYERS) / size) * size) / LAYERS);
    return earlier ? [...new Set(Array.from({ length: 1 + random(3) }, () => random(earlier)))] : [];
  });
}

export const parametersOf = (needs: readonly number[]): string => needs.map((id) => `b${id}`).join(', ');
export const classesOf = (needs: readonly number[]): string => needs.map((id) => `B${id}`).join(', ');

/** The application's own code, which every contender has to load. */
export function classSource(graph: Graph, typed = false): string {
  const classes = graph.map((needs, id) => {
    const parameters = needs.map((need) => `b${need}${typed ? `: B${need}` : ''}`).join(', ');
    const fields = typed ? `id: ${id}; needs: object[]; ` : '';
    return `class B${id} { ${fields}constructor(${parameters}) { this.id = ${id}; this.needs = [${parametersOf(needs)}]; } }`;
  });
  return classes.join('\n');
}
