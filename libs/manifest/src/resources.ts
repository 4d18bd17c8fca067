import { identityOf } from '#environment';
import type { Resource } from '#lambda';
import type { ResourceManifest } from './format.js';

/** A resource, as one function has to do with it. */
export interface Mention {
  readonly resource: Resource;
  readonly by: string;
  readonly isStreamed?: boolean;
  readonly fixedBy?: string;
}

export interface Gathered {
  readonly resources: Record<string, ResourceManifest>;
  readonly problems: string[];
}

/** One resource for each name. Names that only differ in spelling would share a variable. */
export function gatherResources(mentions: readonly Mention[]): Gathered {
  const first = new Map<string, Mention>();
  const resources = new Map<string, ResourceManifest>();
  const problems = new Map<string, string>();
  for (const mention of mentions) {
    const { resource, isStreamed, fixedBy } = mention;
    const identity = identityOf(resource.name).replaceAll('.', '');
    const known = first.get(identity) ?? mention;
    first.set(identity, known);
    if (!isSame(known.resource, resource)) problems.set(identity, clashOf(known, mention));
    resources.set(resource.name, {
      ...resource.shape,
      ...resources.get(resource.name),
      ...(isStreamed && { stream: true }),
      ...(fixedBy && { fixedBy }),
    });
  }
  return {
    resources: Object.fromEntries([...resources].sort(([a], [b]) => (a < b ? -1 : 1))),
    problems: [...problems.values()],
  };
}

function isSame(one: Resource, other: Resource): boolean {
  const hasOtherSchema = !!one.schema && !!other.schema && one.schema !== other.schema;
  return one.name === other.name && JSON.stringify(one.shape) === JSON.stringify(other.shape) && !hasOtherSchema;
}

function clashOf(...mentions: readonly Mention[]): string {
  const [one, other] = mentions.map(({ resource: { name, shape }, by }) => `${shape.kind}('${name}') of ${by}`);
  return `One name is given to two resources: ${one}, and ${other}. Rename one, or if they are the same, declare it once and import it.`;
}
