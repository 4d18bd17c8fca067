import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bundled, library, printedBy } from '@test/bundles';
import { project } from '@test/project';

const STARTERS = [0, 1, 2, 3, 4, 5];
const position = fc.constantFrom(...STARTERS);

const condition = fc.constantFrom(
  `onModule('absent')`,
  `onModule('absent')`,
  `onModule('present')`,
  `onMissingModule('present')`,
  `onModuleVersion('present', '>=2')`,
  `onProperty('feature.on')`,
  `onProfile('prod')`,
  `onBean(Shared)`,
  `function always() { return true; }`,
);
const starter = fc.record({
  conditions: fc.array(condition, { minLength: 1, maxLength: 2 }),
  order: fc.constantFrom(0, 0, -1, 1),
  after: fc.option(fc.record({ other: position, how: fc.constantFrom('name', 'name', 'value', 'unlisted') }), {
    freq: 2,
  }),
  imports: fc.option(fc.record({ other: position, how: fc.constantFrom('auto', 'plain') }), { freq: 2 }),
  bean: fc.constantFrom('default', 'class', 'named', 'settings', 'by setting'),
});
const application = fc.record({
  starters: fc.array(starter, { minLength: STARTERS.length, maxLength: STARTERS.length }),
  excluded: fc.subarray(STARTERS, { maxLength: 2 }),
  byHand: fc.subarray(STARTERS, { maxLength: 2 }),
  files: fc.subarray([
    'application-prod.yaml',
    'config/application.json',
    'config/eu/application.properties',
    'more/extra.yaml',
  ]),
  format: fc.constantFrom('esm', 'cjs'),
});

/** A starter leans only on earlier ones, so that there is no loop. */
function starterFiles({ conditions, order, after, imports, bean }, at) {
  const earlier = ({ other }) => other % at;
  const afters = {
    name: (n) => `'s${n}'`,
    value: (n) => `s${n}`,
    unlisted: (n) => `autoConfiguration('between${at}').after('s${n}').define()`,
  };
  const beans = {
    default: `c.bean(Shared).onMissing().named('default${at}').value(${at})`,
    class: `c.bean().class(class Client${at} extends Base {})`,
    named: `c.bean(Shared).named('named${at}').qualified().value(${at})`,
    settings: `c.bean(token('reader${at}')).factory([properties('shop.s${at}', { size: prop.integer().default(1) })], (it) => it)`,
    'by setting': `c.bean(token('mode ' + c.environment.get('shop.mode'))).value(1)`,
  };
  const imported = imports && at > 0 ? (imports.how === 'auto' ? `s${earlier(imports)}` : 'common') : '';
  const code = `import { autoConfiguration, onBean, onMissingModule, onModule, onModuleVersion, onProfile, onProperty, prop, properties, token } from 'beanboot';
    import { Base, common, Shared } from 'types';
    ${STARTERS.slice(0, at)
      .filter((n) => [after, imports].some((it) => it && earlier(it) === n))
      .map((n) => `import s${n} from 's${n}';`)
      .join('')}
    export default autoConfiguration('s${at}').order(${order}).when(${conditions})
      .after(${after && at > 0 ? afters[after.how](earlier(after)) : ''}).imports(${imported})
      .define((c) => { ${beans[bean]}.describe('CODE OF s${at}'); });`;
  return library(
    `s${at}`,
    { 'index.js': code },
    { type: 'module', sideEffects: false, beanboot: { autoConfigurations: ['./index.js'] } },
  );
}

const FILES = {
  'application-prod.yaml': 'shop: { mode: prod, s1: { size: 7 } }\nfeature.on: true',
  'config/application.json': { shop: { mode: 'json', s2: { size: 2, sise: 3 } } },
  'config/eu/application.properties': 'shop.mode=eu\nshop.s3.size=3\nshop.s4.size=4',
  'more/extra.yaml': 'shop.mode: ${region:none}',
};

function projectOf({ starters, excluded, byHand, files }) {
  const main = `import { prop, properties } from 'beanboot';
    import { createApplication } from 'beanboot/boot';
    import { Base } from 'types';
    ${byHand.map((n) => `import s${n} from 's${n}';`).join('')}
    class Orders extends Base {}
    const context = createApplication({ exclude: ${JSON.stringify(excluded.map((n) => `s${n}`))} }).import(${byHand.map((n) => `s${n}`)});
    context.bean().class(Orders, [properties('shop', { mode: prop.string() })]);
    context.report().then((report) => {
      const settings = ['shop.mode', 'shop.s1.size', 'feature.on'].map((key) => [context.environment.get(key), context.environment.origin(key)]);
      console.log(JSON.stringify({ report, settings }));
    });`;
  const types = `import { configuration, token } from 'beanboot';
    export class Base {}
    export const Shared = token('shared');
    export const common = configuration('common').define((c) => c.bean().class(class Common {}));`;
  return project(
    {
      'main.js': main,
      'application.yaml':
        'shop.mode: plain\nshop.s0.size: 9\nshop.s5.size: 9\nbeanboot.config.import: optional:more/extra.yaml',
      ...Object.fromEntries(files.map((name) => [name, FILES[name]])),
      ...library('types', { 'index.js': types }, { type: 'module' }),
      ...library('present', {}),
      ...Object.assign({}, ...starters.map(starterFiles)),
    },
    STARTERS.map((n) => `s${n}`),
  );
}

test('generated applications give the same report and settings from source and from a bundle', async () => {
  const seen = { pruned: 0, applied: 0 };
  const runs = Number(process.env.PROPERTY_RUNS ?? 8);
  const property = fc.asyncProperty(application, async (generated) => {
    const root = projectOf(generated);
    const bundle = await bundled(root, { format: generated.format, splitting: false });
    const env = { BEANBOOT_PROFILES_ACTIVE: generated.files.length % 2 ? 'prod' : '', REGION: 'us' };
    const [fromSource, fromBundle] = await Promise.all([printedBy('main.js', root, env), bundle.run(env)]);

    expect(fromSource.report.problems).toEqual([]);
    expect(fromBundle).toEqual(fromSource);
    seen.pruned += STARTERS.filter((n) => !bundle.code.includes(`CODE OF s${n}`)).length;
    seen.applied += fromSource.report.configurations.filter(({ status }) => status === 'applied').length;
  });
  await fc.assert(property, { seed: 20261220, numRuns: runs, endOnFailure: true });

  expect(seen.pruned).toBeGreaterThan(1);
  expect(seen.applied).toBeGreaterThan(3);
}, 600_000);
