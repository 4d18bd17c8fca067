import { expect, test } from 'vitest';
import { openPage } from '@test/browser';
import { startDev } from '@test/dev-server';
import { project } from '@test/project';

const handlers = (beanName) => `import { prop, properties } from 'beanboot';
  import { createApplication } from 'beanboot/boot';
  import { lambdaHandler } from 'beanboot/lambda';
  const context = createApplication();
  context.bean().named(${JSON.stringify(beanName)}).value(1);
  const Settings = properties('app', { name: prop.string(), pin: prop.string().secret(), copy: prop.string() });
  export const handler = lambdaHandler(context, [Settings], (event, { name }) => event.n ?? 'hello ' + name);`;
const settings = (name) => `app: { ${name}, pin: correct-horse, copy: 'it is \${app.pin}' }`;
const service = () => project({ 'src/handlers.ts': handlers('first'), 'application.yaml': settings('name: Ada') });

test('the page shows the graph, the report and the settings, and follows a change', async () => {
  const dev = await startDev(service());
  const page = await openPage(`${dev.url}/_beanboot`);
  await page.frameLocator('iframe').getByRole('button', { name: 'first' }).waitFor();
  await page.getByRole('link', { name: 'Report' }).click();
  await page.getByText('first (application)').waitFor();
  await page.getByRole('link', { name: 'Settings' }).click();
  await page.getByRole('row', { name: 'app.name Ada application.yaml:1' }).waitFor();

  await dev.save({ 'application.yaml': settings('name: Bo') });
  await page.getByRole('row', { name: 'app.name Bo' }).waitFor();
});

test('secrets are hidden, and names stay text', async () => {
  const dev = await startDev(service());
  const markup = '</pre><img src=x onerror="throw 1">';
  await dev.save({ 'src/handlers.ts': handlers(markup), 'application.yaml': settings(`name: '${markup}'`) });
  const page = await openPage(`${dev.url}/_beanboot#settings`);
  await page.getByRole('row', { name: 'app.pin ******' }).waitFor();
  await page.getByRole('cell', { name: markup }).waitFor();
  for (const frame of page.frames()) {
    expect(await frame.content()).not.toContain('correct-horse');
    expect(await frame.locator('img').count()).toBe(0);
  }
});

test('the form sends an event, and keeps it over a reload', async () => {
  const dev = await startDev(service());
  const page = await openPage(`${dev.url}/_beanboot#events`);
  await page.getByRole('textbox').fill('{"n": 42}');
  await page.reload();
  await page.getByRole('button', { name: 'Send' }).click();
  await expect.poll(() => page.locator('form pre').textContent(), { timeout: 10_000 }).toBe('42\n');
});

test("a fault takes the page's place with its fix, and gives way once it is mended", async () => {
  const dev = await startDev(service());
  await dev.save({ 'application.yaml': settings('other: 1') });
  const page = await openPage(dev.url);
  await page.getByText('Set APP_NAME').waitFor();
  await dev.save({ 'application.yaml': settings('name: Cy') });
  await page.getByText('hello Cy').waitFor();
});
