// Writes docs/settings-reference.md from the built package. With --check it fails if that page is out of date.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

const PAGE = 'docs/settings-reference.md';

/** By the first part of a key. */
const SECTIONS = {
  aws: { title: 'AWS clients', guide: 'starters.md#aws' },
  postgres: { title: 'PostgreSQL', guide: 'starters.md#postgresql' },
  kysely: { title: 'Kysely', guide: 'starters.md#postgresql' },
  http: { title: 'HTTP', guide: 'starters.md#http' },
  logging: { title: 'Logging', guide: 'starters.md#logging' },
  powertools: { title: 'Powertools', guide: 'powertools.md' },
  beanboot: { title: 'beanboot itself', guide: 'settings.md' },
};

const INTRODUCTION = `# Settings reference

<!-- Written by tools/settings-reference.mjs from the descriptions in the code. Run npm run docs to renew it. -->

Every setting of beanboot and its starters. Give one as a key in \`application.yaml\`, or as a variable, which wins.
[Settings](settings.md) says how values are written. \`npx beanboot properties\` lists those of your own service, with
their values.`;

const cell = (text) => text.replaceAll('|', '\\|');
const code = (text) => (text ? `\`${cell(text)}\`` : '');

function lineOf({ key, variable, type, default: fallback, description }) {
  if (!description) throw new Error(`${key} has no description. Add .describe() to it.`);
  return `| ${code(key)}<br>${code(variable)} | ${type.replaceAll('|', ', ')} | ${code(fallback)} | ${cell(description)} |`;
}

const rows = JSON.parse(
  execFileSync(process.execPath, ['dist/cli.js', 'properties', 'tools/empty-context.mjs', '--all', '--json'], {
    env: {},
  }),
);
const sectionOf = ({ key }) => (key === 'database.url' ? 'postgres' : key.split('.')[0]);
const homeless = rows.find((row) => !SECTIONS[sectionOf(row)]);
if (homeless) throw new Error(`Add a section for ${homeless.key}.`);

const sections = Object.entries(SECTIONS).flatMap(([prefix, { title, guide }]) => {
  const lines = rows.filter((row) => sectionOf(row) === prefix).map(lineOf);
  const table = ['| Key and variable | Type | Default | Meaning |', '|-|-|-|-|', ...lines].join('\n');
  return lines.length ? [`## ${title}`, `See [the guide](${guide}).`, table] : [];
});
const page = await format([INTRODUCTION, ...sections].join('\n\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) throw new Error(`${PAGE} is out of date. Run npm run docs.`);
