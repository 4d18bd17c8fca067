import { classesOf, parametersOf, type Graph } from './graph.js';

/** How one library wires the graph, through its factory API. */
export interface Contender {
  readonly name: string;
  readonly imports: string;
  /** Registers every bean as a singleton, builds them all, and exports them as `beans`. */
  wire(graph: Graph): string;
  /**
   * Registers four singletons, then the graph, then a prototype and a request bean. It sets `singleton(at)`,
   * `request(input)` and, where the library has them, `prototype()`.
   */
  readonly warm?: (graph: Graph) => string;
}

type Line = (id: number, needs: readonly number[]) => string;

const each = (graph: Graph, line: Line): string => graph.map((needs, id) => line(id, needs)).join('\n');
const factory: Line = (id, needs) => `(${parametersOf(needs)}) => new B${id}(${parametersOf(needs)})`;
const lookups = (needs: readonly number[], method: string): string =>
  needs.map((id) => `c.${method}(B${id})`).join(', ');
const namesOf = (ids: Iterable<number>): string => Array.from(ids, (id) => `'b${id}'`).join(', ');

/** Most peers build on demand, so every contender is asked for each bean. */
const byClass = (graph: Graph, method: string): string =>
  `export const beans = [${classesOf([...graph.keys()])}].map((type) => c.${method}(type));`;
const byName = (graph: Graph): string =>
  `export const beans = [${namesOf(graph.keys())}].map((name) => c.resolve(name));`;

/** How each library registers one bean. */
const lines = {
  beanboot: (id, needs) => `c.bean(B${id}).factory([${classesOf(needs)}], ${factory(id, needs)});`,
  needle: (id, needs) => `c.bind({ provide: B${id}, useFactory: (c) => new B${id}(${lookups(needs, 'get')}) });`,
  typedInject: (id, needs) => `c = c.provideFactory('b${id}', needing([${namesOf(needs)}], ${factory(id, needs)}));`,
  awilix: (id, needs) =>
    `b${id}: asFunction(({ ${parametersOf(needs)} }) => new B${id}(${parametersOf(needs)})).singleton(),`,
  tsyringe: (id, needs) =>
    `c.register(B${id}, { useFactory: instanceCachingFactory((c) => new B${id}(${lookups(needs, 'resolve')})) });`,
  inversify: (id, needs) => `c.bind(B${id}).toResolvedValue(${factory(id, needs)}, [${classesOf(needs)}]);`,
  nest: (id, needs) => `{ provide: B${id}, inject: [${classesOf(needs)}], useFactory: ${factory(id, needs)} },`,
} satisfies Record<string, Line>;

export const byHand: Contender = {
  name: 'by hand',
  imports: '',
  wire: (graph) => `${each(graph, (id, needs) => `const b${id} = new B${id}(${parametersOf(needs)});`)}
    export const beans = [${parametersOf([...graph.keys()])}];`,
};

export const beanboot: Contender = {
  name: 'beanboot',
  imports: `import { createContext, scopeInput } from 'beanboot';`,
  wire: (graph) =>
    `const c = createContext(); ${each(graph, lines.beanboot)} await c.refresh(); ${byClass(graph, 'get')}`,
  warm: (graph) => `const c = createContext(), Input = scopeInput('input');
    for (const type of singles) c.bean(type).factory(() => new type());
    ${each(graph, lines.beanboot)}
    c.bean(P).scope('prototype').factory([A, B], (a, b) => new P(a, b));
    c.bean(R).scope('request').factory([A, Input], (a, input) => new R(a, input));
    await c.refresh();
    singleton = (at) => c.get(singles[at]);
    prototype = () => c.get(P);
    request = async (input) => {
      const scope = c.openScope([[Input, input]]), bean = scope.get(R);
      await scope.close();
      return bean;
    };`,
};

/** Shown beside the others, and held to no target: the peers all go through factories. */
export const beanbootClasses: Contender = {
  name: 'beanboot, with .class()',
  imports: beanboot.imports,
  wire: (graph) => `const c = createContext();
    ${each(graph, (id, needs) => `c.bean().class(B${id}, [${classesOf(needs)}]);`)}
    await c.refresh(); ${byClass(graph, 'get')}`,
};

const needle: Contender = {
  name: 'needle-di',
  imports: `import { Container, InjectionToken } from '@needle-di/core';`,
  wire: (graph) => `const c = new Container(); ${each(graph, lines.needle)} ${byClass(graph, 'get')}`,
  warm: (graph) => `const c = new Container(), Input = new InjectionToken('input');
    for (const type of singles) c.bind({ provide: type, useFactory: () => new type() });
    ${each(graph, lines.needle)}
    singleton = (at) => c.get(singles[at]);
    request = async (input) => c.createChild()
      .bind({ provide: Input, useValue: input })
      .bind({ provide: R, useFactory: (c) => new R(c.get(A), c.get(Input)) })
      .get(R);`,
};

const typedInject: Contender = {
  name: 'typed-inject',
  imports: `import { createInjector, Scope } from 'typed-inject';
    const needing = (inject, create) => Object.assign(create, { inject });`,
  wire: (graph) => `let c = createInjector(); ${each(graph, lines.typedInject)} ${byName(graph)}`,
  // Its look-up walks a chain, so the timed singletons stand in the middle, as the average bean does.
  warm: (graph) => `const names = ['a', 'b', 'c', 'd'], makeR = needing(['a', 'input'], (a, input) => new R(a, input));
    let c = createInjector();
    ${each(graph, (id, needs) => (id < graph.length / 2 ? lines.typedInject(id, needs) : ''))}
    singles.forEach((type, at) => (c = c.provideFactory(names[at], () => new type())));
    c = c.provideFactory('p', needing(['a', 'b'], (a, b) => new P(a, b)), Scope.Transient);
    ${each(graph, (id, needs) => (id < graph.length / 2 ? '' : lines.typedInject(id, needs)))}
    singleton = (at) => c.resolve(names[at]);
    prototype = () => c.resolve('p');
    request = async (input) => {
      const scope = c.provideValue('input', input), bean = scope.provideFactory('r', makeR).resolve('r');
      await scope.dispose();
      return bean;
    };`,
};

const awilix: Contender = {
  name: 'awilix',
  imports: `import { asFunction, asValue, createContainer } from 'awilix';`,
  wire: (graph) => `const c = createContainer().register({ ${each(graph, lines.awilix)} }); ${byName(graph)}`,
  warm: (graph) => `const c = createContainer(), names = ['a', 'b', 'c', 'd'];
    singles.forEach((type, at) => c.register(names[at], asFunction(() => new type()).singleton()));
    c.register({
      ${each(graph, lines.awilix)}
      p: asFunction(({ a, b }) => new P(a, b)).transient(),
      r: asFunction(({ a, input }) => new R(a, input)).scoped(),
    });
    singleton = (at) => c.resolve(names[at]);
    prototype = () => c.resolve('p');
    request = async (input) => {
      const scope = c.createScope().register({ input: asValue(input) }), bean = scope.resolve('r');
      await scope.dispose();
      return bean;
    };`,
};

const awilixForBrowsers: Contender = {
  name: 'awilix (browser build)',
  imports: `import { asFunction, createContainer } from 'awilix/browser';`,
  wire: awilix.wire,
};

const tsyringe: Contender = {
  name: 'tsyringe',
  imports: `import 'reflect-metadata';
    import { container as c, instanceCachingFactory, instancePerContainerCachingFactory } from 'tsyringe';`,
  wire: (graph) => `${each(graph, lines.tsyringe)} ${byClass(graph, 'resolve')}`,
  warm: (
    graph,
  ) => `for (const type of singles) c.register(type, { useFactory: instanceCachingFactory(() => new type()) });
    ${each(graph, lines.tsyringe)}
    c.register(P, { useFactory: (c) => new P(c.resolve(A), c.resolve(B)) });
    c.register(R, { useFactory: instancePerContainerCachingFactory((c) => new R(c.resolve(A), c.resolve('input'))) });
    singleton = (at) => c.resolve(singles[at]);
    prototype = () => c.resolve(P);
    request = async (input) => {
      const scope = c.createChildContainer().register('input', { useValue: input }), bean = scope.resolve(R);
      await scope.dispose();
      return bean;
    };`,
};

const inversify: Contender = {
  name: 'inversify',
  imports: `import { Container } from 'inversify';`,
  wire: (graph) =>
    `const c = new Container({ defaultScope: 'Singleton' }); ${each(graph, lines.inversify)} ${byClass(graph, 'get')}`,
  warm: (graph) => `const c = new Container({ defaultScope: 'Singleton' });
    for (const type of singles) c.bind(type).toResolvedValue(() => new type());
    ${each(graph, lines.inversify)}
    c.bind(P).toResolvedValue((a, b) => new P(a, b), [A, B]).inTransientScope();
    singleton = (at) => c.get(singles[at]);
    prototype = () => c.get(P);
    request = async (input) => {
      const scope = new Container({ parent: c });
      scope.bind('input').toConstantValue(input);
      scope.bind(R).toResolvedValue((a, input) => new R(a, input), [A, 'input']).inSingletonScope();
      const bean = scope.get(R);
      await scope.unbindAllAsync();
      return bean;
    };`,
};

const nest: Contender = {
  name: 'NestJS',
  imports: `import 'reflect-metadata';
    import { Scope } from '@nestjs/common';
    import { ContextIdFactory, NestFactory, REQUEST } from '@nestjs/core';
    const start = (providers) => NestFactory.createApplicationContext({ module: class App {}, providers }, { logger: false });`,
  wire: (graph) => `const c = await start([${each(graph, lines.nest)}]); ${byClass(graph, 'get')}`,
  warm: (graph) => `const c = await start([
      ...singles.map((type) => ({ provide: type, useFactory: () => new type() })),
      ${each(graph, lines.nest)}
      { provide: P, scope: Scope.TRANSIENT, inject: [A, B], useFactory: (a, b) => new P(a, b) },
      { provide: R, scope: Scope.REQUEST, inject: [A, REQUEST], useFactory: (a, input) => new R(a, input) },
    ]);
    singleton = (at) => c.get(singles[at]);
    prototype = () => c.resolve(P);
    request = async (input) => {
      const id = ContextIdFactory.create();
      c.registerRequestByContextId(input, id);
      return c.resolve(R, id);
    };`,
};

export const peers: readonly Contender[] = [needle, typedInject, awilix, awilixForBrowsers, tsyringe, inversify, nest];
