// CDK's modules are reached through its root, which loads each at its first use. So a CDK that lacks one still serves BeanbootFunction.
import * as cdk from 'aws-cdk-lib';
import { Construct } from 'constructs';
import type { FunctionManifest, Manifest, ResourceManifest } from '#manifest';
import { BeanbootFunction } from '../beanboot-function.js';
import { BUNDLE_PROPS, codeOptionsOf } from '../bundle-props.js';
import { bundleFor } from '../code.js';
import { warn } from '../warn.js';
import type { StagedBundle } from '../worker.js';
import { Gateway } from './api.js';
import { defined } from './defined.js';
import { manifestOf } from './describing.js';
import { Grants } from './grants.js';
import { mistake, refuseAny, refuseUnknown, unknownIn } from './mistakes.js';
import type { BeanbootServiceProps, ResourceConstruct, TriggerParts } from './props.js';
import { addQueueTrigger } from './queue-trigger.js';
import { isConstruct, provide, type Provided } from './resources.js';
import { addScheduleTrigger } from './schedule-trigger.js';
import { allowProps, readerOf, type Site } from './site.js';
import { addStreamTrigger } from './stream-trigger.js';

const SERVICE_PROPS = ['entry', 'api', 'defaults', 'functions', 'resources', ...BUNDLE_PROPS];

/** Among aspects, that is after those that change constructs, and before those that only look. */
const AFTER_OTHERS_CHANGES = 900;

/**
 * A function for each handler of a module, with the resources, triggers, addresses and permissions that its beans need.
 * `Resources` can name the types of `resources`, as in `{ orders: Table }`.
 *
 * @example
 * new BeanbootService(stack, 'Shop', { entry: 'src/handlers.ts', api: { authorizer } });
 */
export class BeanbootService<Resources extends object = Record<string, ResourceConstruct>> extends Construct {
  /** By export. */
  readonly functions: Readonly<Record<string, BeanbootFunction>>;
  /** By export. */
  readonly triggers: Readonly<Record<string, TriggerParts>>;
  /** CDK's own constructs, by name. */
  readonly resources = {} as Readonly<Resources>;
  /** There is none without an HTTP handler. */
  readonly api: (cdk.aws_apigatewayv2.IHttpApi & Partial<Pick<cdk.aws_apigatewayv2.HttpApi, 'addRoutes'>>) | undefined;
  readonly url: string | undefined;

  private readonly provided = new Map<string, Provided>();
  private readonly declared = new Map<string, ResourceManifest>();
  private readonly warned = new Set<string>();
  private readonly staged: StagedBundle;
  private readonly sites: readonly (Site & { readonly manifest: FunctionManifest })[];

  constructor(
    scope: Construct,
    id: string,
    private readonly props: BeanbootServiceProps,
  ) {
    super(scope, id);
    refuseUnknown(this, props, SERVICE_PROPS, 'a prop of BeanbootService');
    const { api, defaults, functions: _functions, resources: _resources, ...bundling } = props;
    const shared = {
      memorySize: 512,
      timeout: cdk.Duration.seconds(15),
      ...defined(bundling),
      ...defined(defaults),
      entry: props.entry,
    };
    this.staged = bundleFor(this, codeOptionsOf(shared, id)).make();

    const whole = manifestOf(this, this.staged, shared.environment ?? {});
    refuseUnknown(this, props.functions, Object.keys(whole.functions), 'a function of this service');
    this.takeIn(whole);
    this.sites = Object.entries(whole.functions).map(([name, common]) => {
      const { trigger, ...own } = defined(props.functions?.[name]);
      refuseAny(
        this,
        own,
        ['entry', 'handler', ...BUNDLE_PROPS],
        (prop) => `functions.${name} has ${prop}, but all the functions share one bundle. Give it to the service.`,
      );
      const environment = { ...shared.environment, ...own.environment };
      const lambda = new BeanbootFunction(this, name, { ...shared, ...own, environment, handler: name });
      return {
        name,
        lambda,
        props: defined(trigger),
        manifest: own.environment ? this.describe(name, environment) : common,
      };
    });

    this.functions = Object.fromEntries(this.sites.map(({ name, lambda }) => [name, lambda]));
    const routes = this.sites.flatMap(({ manifest }) =>
      manifest.triggers.flatMap((it) => (it.kind === 'http' ? it.routes : [])),
    );
    const gateway = routes.length ? new Gateway(this, api, routes, this.functions) : undefined;
    this.api = gateway?.api;
    this.url = gateway?.url;
    if (this.url) new cdk.CfnOutput(this, 'api url', { value: this.url });

    this.triggers = Object.fromEntries(
      this.sites.map((site) => [site.name, this.addTrigger(site, site.manifest, gateway)]),
    );
    this.refuseSharedQueues();
    for (const site of this.sites) this.grant(site, site.manifest);
    // A variable that is added later may bring one more.
    const what = 'a resource that any handler of this service reaches';
    this.node.addValidation({
      validate: () => [unknownIn(props.resources, [...this.declared.keys()], what) ?? []].flat(),
    });
  }

  private refuseSharedQueues(): void {
    for (const { name, props } of this.sites) {
      const [other] =
        Object.entries(this.triggers).find(([it, { queue }]) => it !== name && queue && queue === props.queue) ?? [];
      if (other)
        throw mistake(
          this,
          `${name} and ${other} have the same queue, and would take each other's messages. Give each its own.`,
        );
    }
  }

  private takeIn({ resources, warnings }: Manifest): void {
    for (const [name, resource] of Object.entries(resources))
      this.declared.set(name, { ...this.declared.get(name), ...resource });
    for (const warning of warnings.filter((it) => !this.warned.has(it))) {
      this.warned.add(warning);
      warn(this, warning);
    }
  }

  /** Variables of its own may decide a function's conditions in another way. */
  private describe(name: string, environment: Readonly<Record<string, string>>): FunctionManifest {
    const manifest = manifestOf(this, this.staged, environment, name);
    this.takeIn(manifest);
    return manifest.functions[name] ?? { variables: {}, statements: [], triggers: [] };
  }

  /** Each is made when it is first wanted. */
  private resourceNamed(name: string): Provided {
    const known = this.provided.get(name);
    if (known) return known;
    const readers = this.sites.filter(({ manifest }) =>
      manifest.triggers.some((it) => it.kind === 'queue' && it.from === name),
    );
    const provided = provide(
      this,
      name,
      this.declared.get(name) as ResourceManifest,
      this.props.resources?.[name],
      readers.map(readerOf),
    );
    this.provided.set(name, provided);
    Reflect.set(this.resources, name, provided.construct);
    return provided;
  }

  private addTrigger(
    site: Site,
    { triggers: [trigger] }: FunctionManifest,
    gateway: Gateway | undefined,
  ): TriggerParts {
    if (!trigger) {
      allowProps(site, 'handler that has no from, schedule or routes', []);
      return {};
    }
    switch (trigger.kind) {
      case 'http':
        return { routes: gateway?.addRoutes(site, trigger.routes) };
      case 'schedule':
        return addScheduleTrigger(site, trigger);
      case 'stream':
        return addStreamTrigger(site, this.resourceNamed(trigger.from), trigger.reportBatchItemFailures);
      default:
        return addQueueTrigger(site, trigger, this.resourceNamed(trigger.from));
    }
  }

  private grant({ name, lambda }: Site, manifest: FunctionManifest): void {
    const grants = new Grants(lambda, {
      resourceNamed: (resource) => this.resourceNamed(resource),
      isGiven: (resource) => isConstruct(this.props.resources?.[resource]),
      queue: this.triggers[name]?.queue,
    });
    grants.apply(manifest);

    // The stack may give it more variables later, such as the id of a secret.
    let described = JSON.stringify(grants.othersVariables);
    const visit = (construct: Construct): void => {
      if (construct !== lambda || JSON.stringify(grants.othersVariables) === described) return;
      described = JSON.stringify(grants.othersVariables);
      grants.apply(this.describe(name, grants.othersVariables));
    };
    cdk.Aspects.of(lambda).add({ visit }, { priority: AFTER_OTHERS_CHANGES });
  }
}
