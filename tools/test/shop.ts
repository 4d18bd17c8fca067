// A service with an API, two queues, a topic, a bus, a bucket, a stream and a schedule, and ways to read its template.
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { BeanbootService } from 'beanboot/cdk';
import { folder, projectWith } from './project.js';

export const HEAD = `import { all, condition, createContext, lazy, onProfile, onProperty, token } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  import { dynamoDbStreamHandler, Interceptor, lambdaHandler, sqsHandler } from 'beanboot/lambda';
  import { bucket, bus, queue, table, topic, transactWrite } from 'beanboot/resources';
  import { parameterStore, secretsManager } from 'beanboot/starters/aws';
  import { httpHandler, Route, routes, signedIn } from 'beanboot/starters/http';
  const Orders = table('orders', { key: ['id'], indexes: { byCustomer: ['customer', 'placedAt:N'] }, ttl: 'expiresAt' });
  const [Incoming, Steps] = [queue('incoming'), queue('steps', { fifo: true })];
  const [Placed, Receipts] = [topic('placed'), bucket('receipts')];
  const Shipped = bus('events').event('Shipped', { source: 'shop' });
  const nothing = () => {};
`;

export const SHOP = `${HEAD}
  const context = createApplication();
  class Shop {
    constructor(orders, placed) { Object.assign(this, { orders, placed }); }
    async place(order) { await this.placed.publish(await this.orders.put(order)); }
  }
  context.bean().class(Shop, [Orders.write, Placed]);

  const api = routes([Incoming], (app, incoming) =>
    app.post('/orders', signedIn(), async (c) => (await incoming.send({ id: c.var.caller.sub }), c.body(null, 202))));
  const adminApi = routes([Orders.read], (app, orders) => app.get('/admin/orders', async (c) => c.json(await orders.scan().all())));

  export const http = httpHandler(context, api);
  export const admin = httpHandler(context, adminApi, { serves: ['ANY /admin/{proxy+}'] });
  export const place = sqsHandler(context, [Shop], (order, shop) => shop.place(order), { from: Incoming });
  export const step = sqsHandler(context, [Shipped], (order, shipped) => shipped.publish(order), { from: Steps });
  export const bill = sqsHandler(context, [Receipts.write], ({ id }, receipts) => receipts.put(id, 'paid'), { from: Placed });
  export const mail = sqsHandler(context, [Receipts.read], ({ key }, receipts) => receipts.get(key), { from: Receipts });
  export const track = sqsHandler(context, [], ({ id }) => console.log('shipped ' + id), { from: Shipped });
  export const audit = dynamoDbStreamHandler(context, [Steps], ({ after }, steps) => steps.send(after, { group: after.id }), { from: Orders });
  export const nightly = lambdaHandler(context, [Orders.read], (_, orders) => orders.get({ id: 'report' }), { schedule: 'rate(1 day)' });
  await http.ready;`;

/** A project whose `handlers.js` is this. */
export const serviceProject = (source, libraries = [], files = {}) =>
  projectWith(['hono', '@aws-sdk/client-s3', ...libraries], { 'handlers.js': source, ...files });

/** One that injects no bucket is bundled much sooner without the SDK. */
export const projectWithoutSdk = (source) => projectWith(['hono'], { 'handlers.js': source });

/** A stack, and a way to add the service to it. Functions are not checked unless the props say so, which saves a process for each. */
export function stackFor(root, stackProps) {
  const app = new App({ outdir: folder() });
  const stack = new Stack(app, 'Test', stackProps);
  const add = ({ defaults, ...props } = {}, id = 'Shop') =>
    new BeanbootService(stack, id, {
      entry: join(root, 'handlers.js'),
      defaults: { check: false, ...defaults },
      ...props,
    });
  return { app, stack, add, synth: () => new Synthesized(app.synth({ force: true }), stack) };
}

/** Reads a template, with each reference as text such as `<orders table>` or `<orders table.Arn>`. */
class Synthesized {
  constructor(assembly, stack) {
    const { template, messages, templateFullPath } = assembly.getStackArtifact(stack.artifactId);
    Object.assign(this, { template, templateFullPath, directory: assembly.directory });
    this.warnings = messages.map(({ entry }) => String(entry.data)).filter((it) => it.startsWith('beanboot'));
    const elements = stack.node.findAll().filter((it) => 'logicalId' in it);
    const shortPath = ({ node }) => node.path.replace(/^Test\/(Shop\/)?|\/Resource$/g, '');
    this.names = new Map(elements.map((it) => [stack.getLogicalId(it), shortPath(it)]));
  }

  plain(value) {
    if (Array.isArray(value)) return value.map((it) => this.plain(it));
    if (typeof value !== 'object' || !value) return value;
    const { Ref, 'Fn::GetAtt': attribute, 'Fn::Join': join } = value;
    if (Ref) return `<${this.names.get(Ref) ?? Ref.replace('AWS::', '')}>`;
    if (attribute) return `<${this.names.get(attribute[0])}.${attribute[1]}>`;
    if (join && Array.isArray(join[1])) return this.plain(join[1]).join(join[0]);
    return Object.fromEntries(Object.entries(value).map(([name, it]) => [name, this.plain(it)]));
  }

  /** The properties of each resource of a type, by its path. */
  all(type) {
    const found = Object.entries(this.template.Resources).filter(([, { Type }]) => Type === `AWS::${type}`);
    return Object.fromEntries(
      found.map(([id, { Properties, DeletionPolicy }]) => [
        this.names.get(id),
        { ...this.plain(Properties), DeletionPolicy },
      ]),
    );
  }

  variablesOf(name) {
    return this.all('Lambda::Function')[name].Environment.Variables;
  }

  /** What a function's role allows, each as `action on resource`. */
  grantsOf(name) {
    const statements = this.all('IAM::Policy')[`${name}/ServiceRole/DefaultPolicy`]?.PolicyDocument.Statement ?? [];
    return statements
      .flatMap(({ Action, Resource }) =>
        [Action].flat().flatMap((action) => [Resource].flat().map((it) => `${action} on ${it}`)),
      )
      .sort();
  }
}
