import Ajv from 'ajv';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { beanboot, project } from '@test/project';

const CONTEXT = `import { createContext, onProfile, onProperty, prop, properties } from 'beanboot';
  export const context = createContext();
  const Shop = properties('shop', {
    maxItems: prop.integer().default(5).describe('How many fit in a cart'),
    open: prop.boolean().optional(),
    timeout: prop.duration().optional(),
    mode: prop.oneOf('fast', 'very-safe').optional(),
    tags: prop.list(prop.integer()).optional(),
    tills: prop.map({ port: prop.integer() }),
    pin: prop.string().secret().default('correct-horse'),
  });
  context.bean().factory([Shop], () => 1);
  context.bean().when(onProperty('shop.sale', { havingValue: 'big' })).value(3);
  context.bean().when(onProfile('later')).factory([properties('later', { size: prop.integer() })], () => 2);`;

let printed;
/** A folder lasts only as long as a test, so the first one to ask makes the schema. */
async function schema() {
  printed ??= await beanboot(['properties', '--schema'], { cwd: project({ 'src/context.ts': CONTEXT }) });
  return JSON.parse(printed.stdout);
}

let validate;
const accepts = async (yaml) => (validate ??= new Ajv({ strict: false }).compile(await schema()))(load(yaml));

test.each([
  { what: 'nested keys', yaml: 'shop: { max-items: 3, open: true, timeout: 1m30s, mode: fast, tags: [1, 2] }' },
  { what: 'other spellings', yaml: 'shop: { maxItems: "3", OPEN: "yes", mode: VERY_SAFE }' },
  { what: 'dotted keys', yaml: '{ shop.max-items: 3, beanboot: { main.lazy-initialization: true } }' },
  { what: 'placeholders', yaml: 'shop: { max-items: "${MAX:3}", mode: "${MODE}" }' },
  { what: 'a list as text', yaml: 'shop: { tags: "1,2" }' },
  { what: 'a map', yaml: 'shop: { tills: { a: { port: 1 }, b.port: 2 } }' },
  { what: 'an empty group', yaml: 'shop:' },
  { what: "another program's keys", yaml: 'other: { thing: 1 }' },
  { what: 'a key that only a condition reads', yaml: 'shop: { sale: big }' },
  { what: 'other keys beside database.url', yaml: 'database: { name: shop }' },
  { what: 'a starter that is not installed yet', yaml: 'postgres: { host: db, port: 5432 }' },
])('the schema accepts $what', async ({ yaml }) => {
  expect(await accepts(yaml)).toBe(true);
});

test.each([
  { what: 'a misspelt key', yaml: 'shop: { max-itms: 3 }' },
  { what: 'a misspelt dotted key', yaml: 'shop.max-itms: 3' },
  { what: 'a word for a number', yaml: 'shop: { max-items: many }' },
  { what: 'a fraction for a whole number', yaml: 'shop.max-items: 1.5' },
  { what: 'an unknown choice', yaml: 'shop: { mode: slow }' },
  { what: 'an unknown unit', yaml: 'shop: { timeout: 3 fortnights }' },
  { what: 'a wrong item', yaml: 'shop: { tags: [a] }' },
  { what: 'a wrong entry', yaml: 'shop: { tills: { a: { port: x } } }' },
  { what: "a wrong value for a skipped bean's key", yaml: 'later: { size: big }' },
  { what: "a wrong value for a starter's key", yaml: 'logging: { level: loud }' },
])('the schema refuses $what', async ({ yaml }) => {
  expect(await accepts(yaml)).toBe(false);
});

test('an editor gets each description and default, but no secret', async () => {
  expect((await schema()).definitions['shop.max-items']).toMatchObject({
    default: 5,
    description: expect.stringContaining('How many fit'),
  });
  expect(printed.stdout).not.toContain('correct-horse');
});
