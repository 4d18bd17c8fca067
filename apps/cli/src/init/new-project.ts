import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { plannerOf } from '#context';
import { planContext } from '../load/load-application.js';
import { OWN_FOLDER } from '../own-folder.js';
import { schemaOf } from '../settings/schema.js';
import { packOwnPackage, TARBALL } from './own-package.js';

const TEMPLATE = join(OWN_FOLDER, 'dist/template');

/** The files of a new project, by their paths. */
export async function newProject(folderName: string): Promise<Map<string, string | Buffer>> {
  const name = packageNameFor(folderName);
  const stack = name.replace(/^(?=\d)/, 'service-');
  const files = new Map<string, string | Buffer>();
  for (const path of readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).sort()) {
    if (!statSync(join(TEMPLATE, path)).isFile()) continue;
    const text = readFileSync(join(TEMPLATE, path), 'utf8').replace('{{name}}', name).replace('{{stack}}', stack);
    // npm leaves a file of the real name out of a package.
    files.set(path === 'gitignore' ? '.gitignore' : path, text);
  }
  const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;
  return files
    .set('package.json', asJson(manifestOf(name)))
    .set('application.schema.json', asJson(await schemaOfTemplate()))
    .set(join('vendor', TARBALL), await packOwnPackage());
}

/** It suits both npm and CloudFormation. */
function packageNameFor(folderName: string): string {
  const words = folderName
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  const name = words?.join('-').slice(0, 100) ?? 'service';
  // A package that has the name of one of its dependencies cannot install that.
  return Object.hasOwn({ beanboot: '', ...DEPENDENCIES, ...DEV_DEPENDENCIES }, name) ? `${name}-service` : name;
}

const DEPENDENCIES = { hono: '^4.13.0' };

const DEV_DEPENDENCIES = {
  '@types/node': '^22.0.0',
  'aws-cdk': '^2.1149.0',
  'aws-cdk-lib': '^2.278.0',
  constructs: '^10.0.0',
  tsx: '^4.23.0',
  typescript: '^6.0.0',
  vitest: '^4.1.0',
};

function manifestOf(name: string): object {
  return {
    name,
    private: true,
    type: 'module',
    scripts: {
      dev: 'beanboot dev',
      test: 'vitest run --dir src',
      build: 'tsc && beanboot build src/handlers.ts --check',
      schema: 'beanboot properties src/handlers.ts --schema --output application.schema.json',
      synth: 'cdk synth --quiet',
      deploy: 'cdk deploy',
    },
    dependencies: { beanboot: `file:vendor/${TARBALL}`, ...DEPENDENCIES },
    devDependencies: DEV_DEPENDENCIES,
  };
}

/** The new project has nothing installed yet, so this plans the template where it lies, without starters. */
async function schemaOfTemplate(): Promise<object> {
  const set = { 'beanboot.autoconfigure.enabled': 'false' };
  const overview = plannerOf(await planContext(join(TEMPLATE, 'src/context.ts'), { root: TEMPLATE, set })).overview();
  if (!overview) throw new Error('The new project cannot be planned. Unset any BEANBOOT_ variables, and try again.');
  return schemaOf(overview);
}
