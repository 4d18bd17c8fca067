import type { FunctionManifest } from './format.js';

export const DEFAULT_ROUTE = '$default';

const SEGMENT = String.raw`(?:[\w.~:@!$&'(),;=%-]+|\{[\w.-]+\})`;
const ROUTE = new RegExp(
  String.raw`^(ANY|GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) (?:/|(?:/${SEGMENT})*/(?:${SEGMENT}|\{[\w.-]+\+\}))$`,
);

/** Why API Gateway would refuse a route, or never match it. */
export function routeFault(route: unknown): string | undefined {
  if (route === DEFAULT_ROUTE || (typeof route === 'string' && ROUTE.test(route) && !route.includes('/:'))) return;
  return `${JSON.stringify(route)} is no route of API Gateway's. Write it as 'GET /orders/{id}' or 'ANY /admin/{proxy+}', with no slash at the end.`;
}

/** The names of its parameters make no difference. */
export function shapeOfRoute(route: string): string {
  return route.replace(/\{[\w.-]+/g, '{');
}

export function routeClashes(functions: Readonly<Record<string, FunctionManifest>>): string[] {
  const servedBy = new Map<string, string>();
  const clashes: string[] = [];
  for (const [name, { triggers }] of Object.entries(functions)) {
    for (const route of triggers.flatMap((trigger) => (trigger.kind === 'http' ? trigger.routes : []))) {
      const other = servedBy.get(shapeOfRoute(route));
      servedBy.set(shapeOfRoute(route), name);
      if (other === name) clashes.push(`${name} serves ${route} twice. Keep one.`);
      else if (other && route === DEFAULT_ROUTE)
        clashes.push(
          `${other} and ${name} both serve all the other routes. Give one of them its own, as in { serves: ['ANY /admin/{proxy+}'] }.`,
        );
      else if (other) clashes.push(`${other} and ${name} both serve ${route}. Take it out of the serves of one.`);
    }
  }
  return clashes;
}
