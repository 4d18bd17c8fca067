import * as cdk from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { DEFAULT_ROUTE, shapeOfRoute } from '#manifest';
import type { BeanbootFunction } from '../beanboot-function.js';
import { warn } from '../warn.js';
import { defined } from './defined.js';
import { mistake, refuseUnknown } from './mistakes.js';
import type { Access, ApiProps, BeanbootServiceProps } from './props.js';
import { isConstruct } from './resources.js';
import { allowProps, readerOf, type Site } from './site.js';

type HttpApi = cdk.aws_apigatewayv2.HttpApi;
type HttpRoute = cdk.aws_apigatewayv2.HttpRoute;
type IHttpApi = cdk.aws_apigatewayv2.IHttpApi;
type RouteAccess = Pick<cdk.aws_apigatewayv2.HttpRouteProps, 'authorizer' | 'authorizationScopes'>;
type Functions = Readonly<Record<string, BeanbootFunction>>;

const ACCESS_PROPS = ['authorizer', 'authorizationScopes', 'public'] as const;
const API_PROPS = [
  'cors',
  'domain',
  'apiName',
  'description',
  'createDefaultStage',
  'disableExecuteApiEndpoint',
  'routeSelectionExpression',
  'ipAddressType',
];
const BUT_OPTIONS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];
const MAX_SECONDS = 30;

/** A service's HTTP API, and the routes to its functions. */
export class Gateway {
  readonly api: IHttpApi;
  readonly url: string | undefined;
  readonly #isPublic: boolean;

  /** `named` has all the routes that the handlers name. */
  constructor(
    private readonly scope: Construct,
    given: BeanbootServiceProps['api'] = {},
    private readonly named: readonly string[],
    private readonly functions: Functions,
  ) {
    this.#isPublic = !isConstruct(given) && given.public === true;
    this.api = isConstruct(given) ? given : newApi(scope, given, functions);
    const { defaultStage } = this.api as HttpApi;
    const hasDomain = defaultStage?.node.findAll().some((it) => it instanceof cdk.aws_apigatewayv2.ApiMapping);
    this.url = hasDomain ? defaultStage?.domainUrl : defaultStage?.url;
  }

  addRoutes(site: Site, routes: readonly string[]): HttpRoute[] {
    const { name, lambda } = site;
    allowProps(site, 'route', ACCESS_PROPS);
    if (readerOf(site).timeout > MAX_SECONDS)
      warn(
        lambda,
        `The gateway waits ${MAX_SECONDS} seconds at most, and ${name} may run on after that. Lower its timeout.`,
      );

    const { HttpRoute, HttpRouteKey } = cdk.aws_apigatewayv2;
    const integration = new cdk.aws_apigatewayv2_integrations.HttpLambdaIntegration(name, lambda, {
      // A permission for each route would soon fill the function's policy.
      scopePermissionToRoute: false,
    });
    const access = this.#accessOf(site);
    return routes
      .flatMap((route) => this.#spelledOut(route))
      .map((route) => {
        this.#refuseIfTaken(route, site);
        const [method, path = ''] = route.split(' ');
        const routeKey =
          route === DEFAULT_ROUTE
            ? HttpRouteKey.DEFAULT
            : HttpRouteKey.with(path, method as cdk.aws_apigatewayv2.HttpMethod);
        // Under the function, a route that moves to another would be made before the old one is gone.
        return new HttpRoute(this.scope, `route ${shapeOfRoute(route)}`, {
          httpApi: this.api,
          routeKey,
          integration,
          ...access,
        });
      });
  }

  /** Scopes that are not given are the API's, which go with its own authorizer alone. */
  #accessOf({ lambda, props }: Site): RouteAccess {
    const own = authorizerOf(props, this.functions);
    const isPublic = (props.public ?? (this.#isPublic && !own)) === true;
    const inherited = isPublic || own ? undefined : this.api.defaultAuthorizer;
    const authorizer =
      own ?? inherited ?? (isPublic ? undefined : new cdk.aws_apigatewayv2_authorizers.HttpIamAuthorizer());
    checkAccess(lambda, { authorizer, authorizationScopes: props.authorizationScopes }, isPublic);
    return {
      authorizer: authorizer ?? new cdk.aws_apigatewayv2.HttpNoneAuthorizer(),
      authorizationScopes: props.authorizationScopes ?? (inherited ? undefined : []),
    };
  }

  /** The gateway answers a preflight request only if no route takes it. One that did would ask for credentials, which a browser does not send there. */
  #spelledOut(route: string): string[] {
    const hasCors = !!(this.api.node.defaultChild as cdk.aws_apigatewayv2.CfnApi | undefined)?.corsConfiguration;
    if (!hasCors || !(route === DEFAULT_ROUTE || route.startsWith('ANY '))) return [route];
    const named = this.named.filter((it) => it !== route).map(shapeOfRoute);
    const isNamed = (method: string, path: string): boolean =>
      [method, 'ANY'].some((it) => named.includes(shapeOfRoute(`${it} ${path}`)));
    const paths = route === DEFAULT_ROUTE ? ['/', '/{proxy+}'] : [route.slice('ANY '.length)];
    return paths.flatMap((path) =>
      BUT_OPTIONS.filter((method) => !isNamed(method, path)).map((method) => `${method} ${path}`),
    );
  }

  /** An API of the stack's own may have routes already, or be shared by services. */
  #refuseIfTaken(route: string, { name, lambda }: Site): void {
    const rival = this.scope.node.root.node.findAll().find((it) => {
      const key =
        it instanceof cdk.aws_apigatewayv2.HttpRoute &&
        it.httpApi === this.api &&
        (it.node.defaultChild as cdk.aws_apigatewayv2.CfnRoute).routeKey;
      return key && shapeOfRoute(key) === shapeOfRoute(route);
    });
    if (rival)
      throw mistake(
        lambda,
        `${rival.node.path} serves ${route} already. Give ${name} other routes, as in { serves: ['ANY /${name}/{proxy+}'] }.`,
      );
  }
}

function authorizerOf({ authorizer }: Access, functions: Functions): RouteAccess['authorizer'] {
  return typeof authorizer === 'function' ? authorizer(functions) : authorizer;
}

function checkAccess(scope: Construct, { authorizer, authorizationScopes }: RouteAccess, isPublic: boolean): void {
  if (isPublic && authorizer) throw mistake(scope, 'Its routes are public, and have an authorizer too. Keep one.');
  const type: unknown = authorizer && (Reflect.get(authorizer, 'authorizationType') ?? 'JWT');
  if (authorizationScopes?.length && type !== 'JWT')
    throw mistake(
      scope,
      'It has authorizationScopes, which only a JWT authorizer checks. Give it one, or remove the scopes.',
    );
}

function newApi(scope: Construct, props: ApiProps, functions: Functions): HttpApi {
  refuseUnknown(scope, props, [...ACCESS_PROPS, ...API_PROPS], 'a prop of api');
  const { cors, domain, authorizer: _, authorizationScopes, public: isPublic, ...others } = defined(props);
  const authorizer =
    authorizerOf(props, functions) ??
    (isPublic === true ? undefined : new cdk.aws_apigatewayv2_authorizers.HttpIamAuthorizer());
  checkAccess(scope, { authorizer, authorizationScopes }, isPublic === true);
  return new cdk.aws_apigatewayv2.HttpApi(scope, 'http api', {
    apiName: cdk.Names.uniqueResourceName(scope, { maxLength: 128 }),
    ...others,
    corsPreflight: cors,
    defaultDomainMapping: domain,
    defaultAuthorizer: authorizer,
    defaultAuthorizationScopes: authorizationScopes,
  });
}
