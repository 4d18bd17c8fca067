/** The files of a starter package in `folder`, whose auto-configuration has the package's name. */
export function starter(folder, name, { invites, dependencies = [], condition = '' } = {}) {
  return {
    [`${folder}/package.json`]: {
      type: 'module',
      dependencies: Object.fromEntries(dependencies.map((it) => [it, '*'])),
      beanboot: { autoConfigurations: ['./auto.js'], starters: invites },
    },
    [`${folder}/auto.js`]: `import { autoConfiguration, onModule, onProfile, onProperty, token } from 'beanboot';
      export default [autoConfiguration('${name}').when(${condition}).define((c) => c.bean(token('${name} bean')).factory(() => '${name} CODE'))];`,
  };
}
