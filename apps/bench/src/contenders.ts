import { classesOf, parametersOf, type Graph } from './graph.js';

/** How one library wires the graph, through its factory API. */
export interface Contender {
  readonly name: string;
  readonly imports: string;
  /** Registers every bean as a singleton and builds them all. It exports them as `beans`. */
  wire(graph: Graph): string;
  /** Sets up the warm loops: `singleton()`, and `prototype()` and `request(input)` where the library has them. */
  readonly warm?: string;
}

const each = (graph: Graph, line: (id: number, needs: readonly number[]) => string): string =>
  graph.map((needs, id) => line(id, needs)).join('\n');
const factory = (id: number, needs: readonly number[]): string => `(${parametersOf(needs)}) => new B${id}(${parametersOf(needs)})`;
const lookups = (needs: readonly number[], method: string): string => needs.map((id) => `c.${method}(B${id})`).join(', ');

/** Peers build on demand, so they are asked for each bean. All contenders end with the same list. */
const collect = (graph: Graph, get: string): string => `export const beans = [${classesOf([...graph.keys()])}].map(${get});`;

export const byHand: Contender = {
  name: 'by hand',
  imports: '',
  wire: (graph) =>
    `${each(graph, (id, needs) => `const b${id} = new B${id}(${parametersOf(needs)});`)}
    export const beans = [${parametersOf([...graph.keys()])}];`,
};

export const beanboot: Contender = {
  name: 'beanboot',
  imports: `import { createContext, scopeInput } from 'beanboot';`,
  wire: (graph) => `const c = createContext();
    ${each(graph, (id, needs) => `c.bean(B${id}).factory([${classesOf(needs)}], ${factory(id, needs)});`)}
    await c.refresh();
    ${collect(graph, '(type) => c.get(type)')}`,
  warm: `const c = createContext(), Input = scopeInput('input');
    for (const type of singles) c.bean(type).factory(() => new type());
    c.bean(P).scope('prototype').factory([A, B], (a, b) => new P(a, b));
    c.bean(R).scope('request').factory([A, Input], (a, input) => new R(a, input));
    await c.refresh();
    singleton = (at) => c.get(singles[at]);
    prototype = () => c.get(P);
    request = async (input) => { const scope = c.openScope([[Input, input]]); const bean = scope.get(R); await scope.close(); return bean; };`,
};

const awilix: Contender = {
  name: 'awilix',
  imports: `import { asFunction, asValue, createContainer } from 'awilix';`,
  wire: (graph) => `const c = createContainer();
    c.register({ ${each(graph, (id, needs) => `b${id}: asFunction(({ ${parametersOf(needs)} }) => new B${id}(${parametersOf(needs)})).singleton(),`)} });
    export const beans = [${graph.map((_, id) => `'b${id}'`).join()}].map((name) => c.resolve(name));`,
  warm: `const c = createContainer(), names = ['a', 'b', 'c', 'd'];
    singles.forEach((type, at) => c.register(names[at], asFunction(() => new type()).singleton()));
    c.register({ p: asFunction(({ a, b }) => new P(a, b)).transient(), r: asFunction(({ a, input }) => new R(a, input)).scoped() });
    singleton = (at) => c.resolve(names[at]);
    prototype = () => c.resolve('p');
    request = async (input) => { const scope = c.createScope().register({ input: asValue(input) }); const bean = scope.resolve('r'); await scope.dispose(); return bean; };`,
};

export const peers: readonly Contender[] = [
  {
    name: 'needle-di',
    imports: `import { Container, InjectionToken } from '@needle-di/core';`,
    wire: (graph) => `const c = new Container();
      ${each(graph, (id, needs) => `c.bind({ provide: B${id}, useFactory: (c) => new B${id}(${lookups(needs, 'get')}) });`)}
      ${collect(graph, '(type) => c.get(type)')}`,
    warm: `const c = new Container(), Input = new InjectionToken('input');
      for (const type of singles) c.bind({ provide: type, useFactory: () => new type() });
      singleton = (at) => c.get(singles[at]);
      request = async (input) => c.createChild().bind({ provide: Input, useValue: input }).bind({ provide: R, useFactory: (c) => new R(c.get(A), c.get(Input)) }).get(R);`,
  },
  {
    name: 'typed-inject',
    imports: `import { createInjector, Scope } from 'typed-inject';\nconst needing = (inject, create) => Object.assign(create, { inject });`,
    wire: (graph) => `let c = createInjector();
      ${each(graph, (id, needs) => `c = c.provideFactory('b${id}', needing([${needs.map((it) => `'b${it}'`).join()}], ${factory(id, needs)}));`)}
      export const beans = [${graph.map((_, id) => `'b${id}'`).join()}].map((name) => c.resolve(name));`,
    warm: `const names = ['a', 'b', 'c', 'd'], makeR = needing(['a', 'input'], (a, input) => new R(a, input));
      const c = singles.reduce((c, type, at) => c.provideFactory(names[at], () => new type()), createInjector())
        .provideFactory('p', needing(['a', 'b'], (a, b) => new P(a, b)), Scope.Transient);
      singleton = (at) => c.resolve(names[at]);
      prototype = () => c.resolve('p');
      request = async (input) => { const scope = c.provideValue('input', input); const bean = scope.provideFactory('r', makeR).resolve('r'); await scope.dispose(); return bean; };`,
  },
  awilix,
  { ...awilix, name: 'awilix (browser build)', imports: awilix.imports.replace("'awilix'", "'awilix/browser'"), warm: undefined },
  {
    name: 'tsyringe',
    imports: `import 'reflect-metadata';\nimport { container as c, instanceCachingFactory, instancePerContainerCachingFactory } from 'tsyringe';`,
    wire: (graph) => `${each(graph, (id, needs) => `c.register(B${id}, { useFactory: instanceCachingFactory((c) => new B${id}(${lookups(needs, 'resolve')})) });`)}
      ${collect(graph, '(type) => c.resolve(type)')}`,
    warm: `for (const type of singles) c.register(type, { useFactory: instanceCachingFactory(() => new type()) });
      c.register(P, { useFactory: (c) => new P(c.resolve(A), c.resolve(B)) });
      c.register(R, { useFactory: instancePerContainerCachingFactory((c) => new R(c.resolve(A), c.resolve('input'))) });
      singleton = (at) => c.resolve(singles[at]);
      prototype = () => c.resolve(P);
      request = async (input) => { const scope = c.createChildContainer().register('input', { useValue: input }); const bean = scope.resolve(R); await scope.dispose(); return bean; };`,
  },
  {
    name: 'inversify',
    imports: `import { Container } from 'inversify';`,
    wire: (graph) => `const c = new Container({ defaultScope: 'Singleton' });
      ${each(graph, (id, needs) => `c.bind(B${id}).toResolvedValue(${factory(id, needs)}, [${classesOf(needs)}]);`)}
      ${collect(graph, '(type) => c.get(type)')}`,
    warm: `const c = new Container();
      for (const type of singles) c.bind(type).toResolvedValue(() => new type()).inSingletonScope();
      c.bind(P).toResolvedValue((a, b) => new P(a, b), [A, B]).inTransientScope();
      singleton = (at) => c.get(singles[at]);
      prototype = () => c.get(P);
      request = async (input) => {
        const scope = new Container({ parent: c });
        scope.bind('input').toConstantValue(input);
        scope.bind(R).toResolvedValue((a, input) => new R(a, input), [A, 'input']).inSingletonScope();
        const bean = scope.get(R); await scope.unbindAllAsync(); return bean;
      };`,
  },
  {
    name: 'NestJS',
    imports: `import 'reflect-metadata';\nimport { Scope } from '@nestjs/common';\nimport { ContextIdFactory, NestFactory, REQUEST } from '@nestjs/core';
      const start = (providers) => NestFactory.createApplicationContext({ module: class App {}, providers }, { logger: false });`,
    wire: (graph) => `const c = await start([
      ${each(graph, (id, needs) => `{ provide: B${id}, inject: [${classesOf(needs)}], useFactory: ${factory(id, needs)} },`)}
      ]);
      ${collect(graph, '(type) => c.get(type)')}`,
    warm: `const c = await start([
        ...singles.map((type) => ({ provide: type, useFactory: () => new type() })),
        { provide: P, scope: Scope.TRANSIENT, inject: [A, B], useFactory: (a, b) => new P(a, b) },
        { provide: R, scope: Scope.REQUEST, inject: [A, REQUEST], useFactory: (a, input) => new R(a, input) },
      ]);
      singleton = (at) => c.get(singles[at]);
      prototype = async () => c.resolve(P);
      request = async (input) => { const id = ContextIdFactory.create(); c.registerRequestByContextId(input, id); return c.resolve(R, id); };`,
  },
];
