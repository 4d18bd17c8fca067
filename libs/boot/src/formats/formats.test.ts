import { warnings } from '@test/warnings';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { BeanbootError, createContext, prop, properties } from 'beanboot';
import { configFile, configFiles } from 'beanboot/boot';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureOf } from '@test/failure';
import { folder, writeFiles } from '@test/project';
import { expectAnswers, expectSettings, tally } from '@test/tables';

async function environmentIn(root) {
  const context = createContext({ env: {}, sources: [configFiles({ root })] });
  await context.refresh();
  return context.environment;
}
const read = (name, content) => environmentIn(folder({ [name]: content }));

const VALUES = {
  zip: '01234',
  country: 'NO',
  version: '1.10',
  id: '12345678901234567890',
  day: '2026-01-02',
  cafe: 'Café €5 – “ok”',
};
const linesOf = (line) => Object.entries(VALUES).map(line).join('\n') + '\n';
const SAMPLES = {
  'application.yaml': `app:\n${linesOf(([key, value]) => `  ${key}: ${value}`)}`,
  'application.json': `{ "app": {\n${linesOf(([key, value]) => `"${key}": ${/^[1-9][\d.]+$/.test(value) ? value : `"${value}"`},`)}} }\n`,
  'application.properties': `# Settings\n${linesOf(([key, value]) => `app.${key} = ${value}`)}`,
  '.env': `# Settings\n${linesOf(([key, value]) => `APP_${key.toUpperCase()}=${value}`)}`,
};
const WINDOWS = { '€': '\x80', '–': '\x96', '“': '\x93', '”': '\x94' };
const SAVED_AS = {
  'UTF-8': (text) => text,
  'UTF-8 with a BOM': (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16LE without a BOM': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) =>
    Buffer.from(
      text.replace(/[€–“”]/g, (it) => WINDOWS[it]),
      'latin1',
    ),
};

test.each(Object.keys(SAMPLES).flatMap((name) => Object.keys(SAVED_AS).map((form) => [name, form])))(
  '%s saved as %s gives the text as typed, with its line',
  async (name, form) => {
    const environment = await read(name, SAVED_AS[form](SAMPLES[name]));
    expect(Object.keys(VALUES).map((key) => environment.get(`app.${key}`))).toEqual(Object.values(VALUES));
    expect(environment.origin('app.version')).toBe(`${name}:4`);
  },
);

const EMPTY = Object.keys(SAMPLES).flatMap((name) => [
  { name, what: 'no bytes', content: '' },
  { name, what: 'only a BOM', content: '\uFEFF' },
  { name, what: 'only blank lines', content: ' \n\n' },
  { name, what: 'only a comment', content: name.endsWith('json') ? '// "note": 1' : '# note=1' },
]);

test.each(EMPTY)('$name with $what is found, and sets nothing', async ({ name, content }) => {
  // A map under no prefix takes every key, and a file that is not optional has to be read.
  const everything = async (text) =>
    createContext({ env: {}, sources: [configFile(join(folder({ [name]: text }), name))] }).resolve(
      properties('', prop.map()),
    );
  expect(await everything(content)).toEqual({});
  expect(await everything(SAMPLES[name])).not.toEqual({});
});

test('YAML has lists, blocks, nulls, anchors and merges', async () => {
  const environment = await read(
    'application.yaml',
    'base: &base\n  a: 1\n  b: 2\nmore:\n  b: 3\n  <<: *base\nlist:\n  - x\n  - { y: "null" }\nnone: ~\nempty: []\ntext: |\n  one\n  two\n"[a.b]": dotted\n',
  );
  expectSettings(environment, {
    'more.a': '1',
    'more.b': '3',
    'list[0]': 'x',
    'list[1].y': 'null',
    none: '',
    empty: '',
    text: 'one\ntwo\n',
    '[a.b]': 'dotted',
  });
  expectAnswers((key) => environment.origin(key).split(':')[1], { none: '10', 'list[1].y': '9', text: '12' });
});

test('.env has export, quotes, comments and values of several lines', async () => {
  const text = String.raw`export A=1 # one
  B = "two # kept\nnext" # gone
C='three \n "raw"'
D=pass#word
E="say \"hi\""
F="first
second"
G=
H="C:\temp\"
A2=a=b`;
  const environment = await read('.env', text);
  expectSettings(environment, {
    a: '1',
    b: 'two # kept\nnext',
    c: 'three \\n "raw"',
    d: 'pass#word',
    e: 'say "hi"',
    f: 'first\nsecond',
    g: '',
    h: 'C:\\temp\\',
    a2: 'a=b',
  });
  expect(environment.origin('g')).toBe('.env:8');
});

test('.properties has escapes, continued lines and documents', async () => {
  const environment = await read(
    'application.properties',
    'a: caf\\u00e9\nb one \\\n   two\nc=1\n#---\nc=2\n# note\n#---\nbeanboot.config.activate.on-profile=x\n',
  );
  expectSettings(environment, { a: 'café', b: 'one two', c: '1' });
});

test.each([
  { name: 'application.yaml', content: 'a: 1\npassword: "hunter2\n', line: 3 },
  { name: 'application.yaml', content: 'a:\n\tpassword: hunter2\n', line: 2 },
  { name: 'application.yaml', content: 'a: 1\na: hunter2\n', line: 2 },
  { name: 'application.yaml', content: 'a: 1\npassword: *hunter2\n', line: 2 },
  { name: 'application.yaml', content: 'a: 1\npassword: !hunter2\n', line: 2 },
  { name: 'application.yaml', content: 'a: 1\npassword: !hunter2!x y\n', line: 2 },
  { name: 'application.yaml', content: 'a: &self\n  b: *self\n', line: 2 },
  { name: 'application.yaml', content: 'password=hunter2\n', line: 1 },
  { name: 'application.json', content: '{\n"password": hunter2 }', line: 2 },
  { name: 'application.json', content: '{"a": 1,\n"a": "hunter2"}', line: 2 },
  { name: 'application.json', content: '["hunter2"]', line: 1 },
  { name: 'application.properties', content: 'a=1\npassword=c:\\users\\hunter2', line: 2 },
  { name: '.env', content: 'A=1\nhunter2\n', line: 2 },
  { name: '.env', content: Buffer.concat([Buffer.from('A=Müllerstraße\nB=hunter2'), Buffer.from([0xe9])]), line: 2 },
  { name: '.env', content: Buffer.from('A=1\nB=hunter2\x90\xda', 'latin1'), line: 2 },
  { name: '.env', content: 'A=1\nB="hunter2\n', line: 2 },
  { name: '.env', content: 'A=1\nB="a" hunter2\n', line: 2 },
  { name: '.env', content: 'A=1\n\0\0\0hunter2', line: 2 },
])('a broken $name is INVALID_SOURCE with its line, and is not quoted: $line', async ({ name, content, line }) => {
  const error = await failureOf(read(name, content));
  expect(error.message).toMatch(`INVALID_SOURCE: ${name}:${line} `);
  expect(inspect(error)).not.toContain('hunter2');
});

const laughs = Array.from({ length: 30 }, (_, at) => `a${at}: &a${at} [${at ? `*a${at - 1}, *a${at - 1}` : ''}]`).join(
  '\n',
);

test.each([
  { situation: 'a large file', name: 'application.yaml', content: `a: ${'x'.repeat(4 * 1024 * 1024)}` },
  { situation: 'deep YAML', name: 'application.yaml', content: `a: ${'['.repeat(100_000)}` },
  { situation: 'deep JSON', name: 'application.json', content: `${'{"a":'.repeat(101)}1${'}'.repeat(101)}` },
  { situation: 'very deep JSON', name: 'application.json', content: '['.repeat(1_000_000) },
  { situation: 'aliases that multiply', name: 'application.yaml', content: laughs },
  { situation: 'many aliases', name: 'application.yaml', content: `a: &a 1\nb: [${'*a,'.repeat(10_001)}]` },
  { situation: 'many documents', name: 'application.yaml', content: 'a: 1\n---\n'.repeat(1001) },
  {
    situation: 'a long location',
    name: 'application.yaml',
    content: `beanboot.config.import: ${'x'.repeat(500_000)}/a.yaml`,
  },
  { situation: 'a long key', name: 'application.properties', content: `${'k'.repeat(1001)}=1` },
])('$situation is LIMIT_EXCEEDED', async ({ name, content }) => {
  expect((await failureOf(read(name, content))).code).toBe('LIMIT_EXCEEDED');
});

test.each([
  { name: 'application.yaml', content: '__proto__:\n  polluted: yes\n<<: {__proto__: {also: 1}}' },
  { name: 'application.json', content: '{"__proto__": {"polluted": "yes"}}' },
  { name: 'application.properties', content: '__proto__.polluted=yes' },
  { name: '.env', content: '__proto__=1\n__proto__.polluted=yes' },
])('__proto__ in $name is a key like any other', async ({ name, content }) => {
  expect((await read(name, content)).get('__proto__.polluted')).toBe('yes');
  expect({}.polluted).toBe(undefined);
});

test.each(Object.keys(SAMPLES))('any text as %s gives settings or a BeanbootError with the file', async (name) => {
  const root = folder();
  const outcomes = tally();
  const units = [...'ab:=-#"\'`[]{},&*!|>?\\\t\n\n  ', '\r\n', '---', '<<', 'export ', '\\u', 'é', '1'];
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.string({ unit: fc.constantFrom(...units), maxLength: 30 }), fc.uint8Array().map(Buffer.from)),
      async (content) => {
        writeFiles(root, { [name]: content });
        const result = await environmentIn(root).then(
          () => 'read',
          (error) => error instanceof BeanbootError && error.message,
        );
        expect(result).toMatch(new RegExp(`^read$|^INVALID_SOURCE: ${name}:\\d+ `));
        outcomes.count(result === 'read');
      },
    ),
    { seed: 5, numRuns: 600 },
  );
  outcomes.expectBoth(10);
});

const WRITTEN = {
  'application.yaml': (value) => `key: ${JSON.stringify(value)}`,
  'application.json': (value) => JSON.stringify({ key: value }),
  'application.properties': (value) => `key=${value.replace(/[\\ ]/g, '\\$&').replaceAll('\n', '\\n')}`,
  '.env': (value) => `KEY='${value}'`,
};

test.each(Object.keys(WRITTEN))('any value that is quoted as %s asks is read back as it was', async (name) => {
  const root = folder();
  const text = fc.string({ unit: fc.constantFrom(...'ab1:=-#"`[]{},&*!|>?\n é') });
  await fc.assert(
    fc.asyncProperty(text, async (value) => {
      writeFiles(root, { [name]: WRITTEN[name](value) });
      expect((await environmentIn(root)).get('key')).toBe(value);
    }),
    { seed: 5, numRuns: 150 },
  );
});

test.each(['[A-Za-zÄÖÜäöüß]+', '^[a-zA-ZÀ-ÖØ-öø-ÿ]*$', 'åäö', 'ÆØÅ', 'áéíóúñ', 'àâçéèêëîïôùûüÿ', '€$£'])(
  'a list of Western letters or signs, %s, is read from Windows-1252',
  async (text) => {
    const bytes = Buffer.from(`names.letters=${text.replace('€', '\x80')}\n`, 'latin1');
    expect((await read('application.properties', bytes)).get('names.letters')).toBe(text);
  },
);

test.each(Object.keys(SAMPLES))('%s reads the same when it was pasted with no-break spaces', async (name) => {
  const pasted = SAMPLES[name].replace(VALUES.cafe, 'tea').replaceAll(' ', '\u00a0');
  const environment = await read(name, pasted);
  expect(Object.keys(VALUES).map((key) => environment.get(`app.${key}`))).toEqual(
    Object.values({ ...VALUES, cafe: 'tea' }),
  );
});

test('a no-break space that is part of a value stays', async () => {
  const yaml = 'a: Prix\u00a0:\u00a05\u00a0€\nb: |\n  \u00a0Note:\u00a0x\nc:\n  - Note:\u00a0y\nd: "\u00a0"\n';
  const environment = await read('application.yaml', yaml);
  expect(['a', 'b', 'c[0]', 'd'].map((key) => environment.get(key))).toEqual([
    'Prix\u00a0:\u00a05\u00a0€',
    '\u00a0Note:\u00a0x\n',
    'Note:\u00a0y',
    '\u00a0',
  ]);
  expect((await read('application.properties', 'unit=\u00a0€')).get('unit')).toBe('\u00a0€');
});

test('YAML that a no-break space breaks all the same names it', async () => {
  const { message } = await failureOf(read('application.yaml', 'a:\n  - name:\u00a0x\n    port: 1\n'));
  expect(message).toContain('Line 2 has a no-break space');
});

test('a default in .env that may have been meant as a negative number is warned of', async () => {
  const warned = warnings();
  const environment = await read(
    '.env',
    'A=${app.retries:-1}\nB=${PORT:-3000}\nC=${D:-1}\nD=2\nE=${F:--1}\nG=${H:-text}',
  );
  expect([...'AE'].map((key) => environment.get(key))).toEqual(['1', '-1']);
  expect(warned()).toEqual([expect.stringMatching(/A \(\.env:1\).*\$\{app\.retries:--1\} for -1/)]);
});

test.each([
  ['m: Commande\u00a0#\u00a0123', 'Commande\u00a0#\u00a0123'],
  ['m: \u202f', '\u202f'],
  ['m: €\u00a0', '€\u00a0'],
  ['m: "Bonjour\n  Total:\u00a05"', 'Bonjour Total:\u00a05'],
  ['m: Bonjour\n  Total:\u00a05', 'Bonjour Total:\u00a05'],
])('after a plain space, %j is all value', async (yaml, value) => {
  expect((await read('application.yaml', yaml)).get('m')).toBe(value);
});

test('a no-break space after a colon within braces is named', async () => {
  expect((await failureOf(read('application.yaml', 'a: {b:\u00a01}'))).message).toContain('no-break space');
});
