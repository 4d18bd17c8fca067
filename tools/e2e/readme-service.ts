// The README's service, for each kind of project to build as it is shown.
import { expect, onTestFinished } from 'vitest';
import { examplesOf } from '@test/examples';
import { node } from '@test/project';
import { dynamoServer } from '@test/servers';

export const README_SERVICE = examplesOf('README.md')['src/handlers.ts'];

export const README_LIBRARIES = {
  hono: '4',
  '@aws-sdk/client-dynamodb': '3.1189.0',
  '@aws-sdk/lib-dynamodb': '3.1186.0',
};
export const README_SPECS = Object.entries(README_LIBRARIES).map((pair) => pair.join('@'));

/** Code that stores a note through `http`, and leaves the reply that has it in `note`. */
export const STORE_AND_FETCH = `
  const send = (method, body) => http({ version: '2.0', rawPath: '/notes/1', headers: {}, requestContext: { http: { method } }, body }, {});
  await send('PUT', 'Buy tea');
  const note = await send('GET');`;

/** The variables of a function with an empty table of notes. */
export async function withNotesTable() {
  const { url, stop } = await dynamoServer('notes');
  onTestFinished(stop);
  return { AWS_ENDPOINT_URL: url };
}

export async function expectToKeepNotes(cwd, file) {
  const script = `const module = await import('./${file}');
    const http = module.http ?? module.default.http; ${STORE_AND_FETCH}
    console.log(note.statusCode, note.body);`;
  const args = ['--no-experimental-require-module', '--input-type=module', '-e', script];
  expect(await node(args, { cwd, env: await withNotesTable() })).toMatchObject({ stdout: '200 Buy tea\n', stderr: '' });
}
