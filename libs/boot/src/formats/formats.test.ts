import { inspect } from 'node:util';
import { BeanbootError, createContext } from 'beanboot';
import { configFiles } from 'beanboot/boot';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureOf } from '@test/failure';
import { folder, writeFiles } from '@test/project';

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

test.each(Object.keys(SAMPLES))('an empty %s sets nothing', async (name) => {
  const comment = name.endsWith('json') ? '// nothing' : '# nothing';
  for (const content of ['', '\uFEFF', ' \n\n', comment])
    expect((await read(name, content)).get('app')).toBeUndefined();
});

test('YAML has lists, blocks, nulls, anchors and merges', async () => {
  const environment = await read(
    'application.yaml',
    'base: &base\n  a: 1\n  b: 2\nmore:\n  b: 3\n  <<: *base\nlist:\n  - x\n  - { y: "null" }\nnone: ~\nempty: []\ntext: |\n  one\n  two\n"[a.b]": dotted\n',
  );
  const keys = ['more.a', 'more.b', 'list[0]', 'list[1].y', 'none', 'empty', 'text', '[a.b]'];
  expect(keys.map((key) => environment.get(key))).toEqual(['1', '3', 'x', 'null', '', '', 'one\ntwo\n', 'dotted']);
  expect(['none', 'list[1].y', 'text'].map((key) => environment.origin(key).split(':')[1])).toEqual(['10', '9', '12']);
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
  expect([...'abcdefgh', 'a2'].map((key) => environment.get(key))).toEqual([
    '1',
    'two # kept\nnext',
    'three \\n "raw"',
    'pass#word',
    'say "hi"',
    'first\nsecond',
    '',
    'C:\\temp\\',
    'a=b',
  ]);
  expect(environment.origin('g')).toBe('.env:8');
});

test('.properties has escapes, continued lines and documents', async () => {
  const environment = await read(
    'application.properties',
    'a: caf\\u00e9\nb one \\\n   two\nc=1\n#---\nc=2\n# note\n#---\nbeanboot.config.activate.on-profile=x\n',
  );
  expect([...'abc'].map((key) => environment.get(key))).toEqual(['café', 'one two', '1']);
});

test.each([
  ['application.yaml', 'a: 1\npassword: "hunter2\n', 3],
  ['application.yaml', 'a:\n\tpassword: hunter2\n', 2],
  ['application.yaml', 'a: 1\na: hunter2\n', 2],
  ['application.yaml', 'a: 1\npassword: *hunter2\n', 2],
  ['application.yaml', 'a: 1\npassword: !hunter2\n', 2],
  ['application.yaml', 'a: 1\npassword: !hunter2!x y\n', 2],
  ['application.yaml', 'a: &self\n  b: *self\n', 2],
  ['application.yaml', 'password=hunter2\n', 1],
  ['application.json', '{\n"password": hunter2 }', 2],
  ['application.json', '{"a": 1,\n"a": "hunter2"}', 2],
  ['application.json', '["hunter2"]', 1],
  ['application.properties', 'a=1\npassword=c:\\users\\hunter2', 2],
  ['.env', 'A=1\nhunter2\n', 2],
  ['.env', Buffer.concat([Buffer.from('A=Müllerstraße\nB=hunter2'), Buffer.from([0xe9])]), 2],
  ['.env', Buffer.from('A=1\nB=hunter2\x90\xda', 'latin1'), 2],
  ['.env', 'A=1\nB="hunter2\n', 2],
  ['.env', 'A=1\nB="a" hunter2\n', 2],
  ['.env', 'A=1\n\0\0\0hunter2', 2],
])('a broken %s is INVALID_SOURCE with its line, and is not quoted (%#)', async (name, content, line) => {
  const error = await failureOf(read(name, content));
  expect(error.message).toMatch(`INVALID_SOURCE: ${name}:${line} `);
  expect(inspect(error)).not.toContain('hunter2');
});

const laughs = Array.from({ length: 30 }, (_, at) => `a${at}: &a${at} [${at ? `*a${at - 1}, *a${at - 1}` : ''}]`).join(
  '\n',
);

test.each([
  ['a large file', 'application.yaml', `a: ${'x'.repeat(4 * 1024 * 1024)}`],
  ['deep YAML', 'application.yaml', `a: ${'['.repeat(100_000)}`],
  ['deep JSON', 'application.json', `${'{"a":'.repeat(101)}1${'}'.repeat(101)}`],
  ['very deep JSON', 'application.json', '['.repeat(1_000_000)],
  ['aliases that multiply', 'application.yaml', laughs],
  ['many aliases', 'application.yaml', `a: &a 1\nb: [${'*a,'.repeat(10_001)}]`],
  ['many documents', 'application.yaml', 'a: 1\n---\n'.repeat(1001)],
  ['a long location', 'application.yaml', `beanboot.config.import: ${'x'.repeat(500_000)}/a.yaml`],
  ['a long key', 'application.properties', `${'k'.repeat(1001)}=1`],
])('%s is LIMIT_EXCEEDED', async (_, name, content) => {
  expect((await failureOf(read(name, content))).code).toBe('LIMIT_EXCEEDED');
});

test.each([
  ['application.yaml', '__proto__:\n  polluted: yes\n<<: {__proto__: {also: 1}}'],
  ['application.json', '{"__proto__": {"polluted": "yes"}}'],
  ['application.properties', '__proto__.polluted=yes'],
  ['.env', '__proto__=1\n__proto__.polluted=yes'],
])('__proto__ in %s is a key like any other', async (name, content) => {
  expect([(await read(name, content)).get('__proto__.polluted'), {}.polluted]).toEqual(['yes', undefined]);
});

test.each(Object.keys(SAMPLES))('any text as %s gives settings or a BeanbootError with the file', async (name) => {
  const root = folder();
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
      },
    ),
    { seed: 5, numRuns: 600 },
  );
});
