import { prop, properties } from 'beanboot';
import { contextRunner } from 'beanboot/testing';
import { expect, test } from 'vitest';
import cases from '@test/cases.json';

const orError = (read) => {
  try {
    return read() ?? null;
  } catch (error) {
    expect(error.code).toBe('INVALID_PROPERTY');
    return { error: true };
  }
};

test.each(cases.placeholder)('placeholder: $id', ({ properties, text, expected }) =>
  contextRunner()
    .withProperties(properties)
    .run(({ environment }) => expect(orError(() => environment.expand(text))).toEqual(expected)),
);

test.each(cases.envBinding)('variables: $id', ({ env, key, as, expected }) =>
  contextRunner()
    .withEnv(env)
    .run((context) => {
      const [prefix, name] = key.split('.');
      const shape = { list: prop.list(prop.string()), map: prop.map(prop.string()), nestedMap: prop.map() }[as];
      expect(
        orError(() => (as ? context.get(properties(prefix, { [name]: shape }))[name] : context.environment.get(key))),
      ).toEqual(expected);
    }),
);

test.each([
  ...cases.duration.map((it) => ({ ...it, kind: 'duration', value: it.ms })),
  ...cases.dataSize.map((it) => ({ ...it, kind: 'dataSize', value: it.bytes })),
])('$kind: $id', ({ kind, text, defaultUnit, value, error, beanboot = error ? 'error' : value }) =>
  contextRunner()
    .withProperties({ 'app.value': text })
    .run((context) => {
      const Settings = properties('app', { value: prop[kind](defaultUnit).optional() });
      expect(orError(() => context.get(Settings).value)).toEqual(beanboot === 'error' ? { error: true } : beanboot);
    }),
);
