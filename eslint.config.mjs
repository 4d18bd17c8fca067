import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import typescript from 'typescript-eslint';
import { noCircles } from './tools/lint/circles.mjs';
import { noContextCasts } from './tools/lint/context-casts.mjs';

/** From the bottom up. A project may import those before it, and no others. */
const layers = [
  'environment',
  'conditions',
  'context',
  'autoconfig',
  'entry',
  'lambda',
  'starter-kit',
  'boot',
  'starters',
  'manifest',
  'testing',
  'esbuild',
  'cdk',
  'cli',
  'bench',
  'orders',
];
const tags = layers.map((name) => `layer:${name}`);

/** For some libs, their folders. Each may import those before it. */
const folders = {
  context: ['define', 'expand', 'decide', 'wire', 'instances', 'report'],
  lambda: ['pipeline', 'runtime', 'steps', 'handlers'],
};

const boundaries = (...allow) => ({
  '@nx/enforce-module-boundaries': [
    'error',
    {
      allow,
      // Tests reach up to the public API, which makes loops in nx's graph. The layers rule them out in source.
      ignoredCircularDependencies: layers.flatMap((upper, at) => layers.slice(0, at).map((lower) => [upper, lower])),
      checkDynamicDependenciesExceptions: ['.*'],
      depConstraints: tags.map((sourceTag, at) => ({ sourceTag, onlyDependOnLibsWithTags: tags.slice(0, at + 1) })),
    },
  ],
});

export default typescript.config(
  { ignores: ['**/dist', '**/node_modules', '.nx', '**/.work', '**/cdk.out'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      // tsc checks names in the source, and running them does in scripts and tests.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{libs,apps}/*/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    plugins: { '@nx': nx, beanboot: { rules: { 'no-circles': noCircles, 'no-context-casts': noContextCasts } } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
      'beanboot/no-circles': 'error',
      'beanboot/no-context-casts': 'error',
      ...boundaries(),
    },
  },
  { files: ['libs/context/src/**/*.ts'], rules: { 'beanboot/no-context-casts': 'off' } },
  ...Object.entries(folders).flatMap(([lib, names]) =>
    names.flatMap((name, at) =>
      [1, 2].map((depth) => ({
        files: [`libs/${lib}/src/${name}/${'*/'.repeat(depth - 1)}*.ts`],
        ignores: ['**/*.test.ts'],
        rules: {
          'no-restricted-imports': [
            'error',
            {
              patterns: [
                {
                  regex: `^(\\.\\./){${depth}}(?!(${names.slice(0, at).join('|')})/)`,
                  message: `The folders of this lib import only earlier ones: ${names.join(', ')}.`,
                },
              ],
            },
          ],
        },
      })),
    ),
  ),
  {
    files: ['libs/starters/src/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType) > Literal[value=/^#/]',
          message: 'A starter imports only public entries. Add what it lacks to beanboot/starter-kit.',
        },
      ],
    },
  },
  // A lib reaches a replaceable module of its own by name, so that the import is still there in the published files.
  ...Object.entries({ conditions: '#installed', context: '#diagnostics', boot: '#disk' }).map(([lib, name]) => ({
    files: [`libs/${lib}/src/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: boundaries(name),
  })),
  {
    // What the `beanboot` entry is made of has no dependencies.
    files: ['libs/{environment,conditions,context,autoconfig,entry}/src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^[^.#]', allowTypeImports: true, message: 'Use process.getBuiltinModule where it is needed.' },
          ],
        },
      ],
    },
  },
);
