import { properties, type Permission, type Token } from 'beanboot';
import { derivedType, scalarProp, withNeed, type Need, type Resource } from 'beanboot/starter-kit';
import { invalidDefinition } from './errors.js';

type Kind = 'table' | 'queue' | 'topic' | 'bus' | 'bucket';

/** What an address is, and the text that can be one. */
const ADDRESSES: Readonly<Record<Kind, readonly [type: string, form: RegExp]>> = {
  table: ['table name', /^(arn:\S+:table\/)?[\w.-]+$/],
  queue: ['queue URL', /^https?:\/\/[\w.:[\]-]+\/\S+$/],
  topic: ['topic ARN', /^arn:[\w-]+:sns:[\w-]*:\w*:[\w.-]+$/],
  bus: ['bus name', /^(arn:\S+:event-bus\/)?[\w./-]+$/],
  bucket: ['bucket name', /^(arn:\S+:accesspoint\/)?[\w.-]+$/],
};

/** What errors call a resource. */
export function labelOf(kind: Kind, name: string): string {
  if (typeof name === 'string' && /^[a-z][a-z\d]*([._-][a-z\d]+)*$/i.test(name)) return `${kind} ${name}`;
  throw invalidDefinition(
    `${JSON.stringify(name)} is no name for a ${kind}. It begins the key of a setting, so use letters, digits and dashes, as in order-items.`,
  );
}

/** The setting that says where a resource is, such as `orders.table`. */
export function addressOf<K extends Kind>(kind: K, name: string): Token<Readonly<Record<K, string>>> {
  const [type, form] = ADDRESSES[kind];
  const setting = scalarProp(type, `a ${type}`, (text) => form.exec(text.trim())?.[0]);
  return properties(name, { [kind]: setting.describe(`The address of the ${kind} ${name}`) }) as Token<never>;
}

/** What a resource's type asks of a deployment, for each of its views. One without views has only `write`. */
export function deployed<T extends object>(
  type: T,
  resource: Resource,
  { read = [], write, feeds = true }: Readonly<{ read?: Permission[]; write: Permission[]; feeds?: Need['feeds'] }>,
): T {
  return withNeed(type, (_, through) => {
    const { access }: { readonly access?: Access } = through ?? {};
    return {
      resource: { ...resource, setting: `${resource.name}.${resource.shape.kind}` },
      permissions: [...(access === 'write' ? [] : read), ...(access === 'read' ? [] : write)],
      feeds: access !== 'read' && feeds,
    };
  });
}

/** Actions on a resource itself, or on what `paths` name beneath it. */
export function allow(service: string, actions: readonly string[], paths: readonly string[] = ['']): Permission {
  return { actions: actions.map((action) => `${service}:${action}`), resources: paths.map((path) => '${arn}' + path) };
}

type Access = 'read' | 'write';

/** A type with some of the members of a resource. It follows a bean that takes the resource's place. */
export function viewOf<T extends object, const K extends keyof T>(
  whole: Token<T>,
  access: Access,
  members: readonly K[],
): Token<Pick<T, K>> {
  const view = derivedType(`${whole.name}.${access}`, [whole], (bean) => {
    // A test may put a spy on the bean later, so each call looks for the method afresh.
    const memberOf = (name: K): unknown =>
      typeof bean[name] === 'function'
        ? (...args: unknown[]) => Reflect.apply(bean[name] as never, bean, args)
        : bean[name];
    return Object.fromEntries(members.map((name) => [name, memberOf(name)])) as Pick<T, K>;
  });
  return Object.assign(view, { access });
}
