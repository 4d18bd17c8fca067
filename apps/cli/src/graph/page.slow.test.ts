import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openPage } from '@test/browser';
import { beanboot, folder, project, REPOSITORY } from '@test/project';

async function openGraph(cwd, ...args) {
  const file = join(folder(), 'graph.html');
  expect(await beanboot(['graph', ...args, '-o', file], { cwd })).toMatchObject({ code: 0 });
  return openPage(pathToFileURL(file).href);
}

const openOrders = () => openGraph(join(REPOSITORY, 'apps/orders'), '-s', 'orders.table=orders');
const openMany = () =>
  openGraph(
    project({
      'src/context.ts': `import { createContext, token } from 'beanboot';
        export const context = createContext();
        const types = Array.from({ length: 600 }, (_, at) => token('bean' + at));
        types.forEach((type, at) => context.bean(type).factory(at ? [types[(at - 1) >> 3]] : [], () => at));`,
    }),
  );
const bean = (page, name) =>
  page.locator('#canvas button:not(.skipped)', { has: page.locator(`b:text-is("${name}")`) });

const outOfView = (page) =>
  page.evaluate(() => {
    const frame = document.querySelector('main').getBoundingClientRect();
    return [...document.querySelectorAll('#canvas button')].filter((box) => {
      const { left, right, top, bottom } = box.getBoundingClientRect();
      return (
        left < frame.left || right > frame.right || top < frame.top || bottom > Math.min(frame.bottom, innerHeight)
      );
    }).length;
  });

test.each([
  { what: 'the orders service', open: openOrders },
  { what: '600 beans', open: openMany },
])('the graph of $what opens whole, and stays so in a smaller window', async ({ open }) => {
  const page = await open();
  expect(await outOfView(page)).toBe(0);
  await page.setViewportSize({ width: 700, height: 400 });
  await expect.poll(() => outOfView(page)).toBe(0);
});

test("the application's beans are above the starters'", async () => {
  const page = await openOrders();
  const topsOf = (names) => Promise.all(names.map(async (name) => (await bean(page, name).boundingBox()).y));
  const own = await topsOf(['orders', 'route', 'store']);
  expect(Math.max(...own)).toBeLessThan(Math.min(...(await topsOf(['logger', 'dynamodb', 'http app']))));
});

test('an arrow ends at what a bean needs', async () => {
  const page = await openOrders();
  await bean(page, 'store').click();
  expect(await page.locator('#details').innerText()).toMatch(/Needs: dynamodb\n+Needed by: orders/);
  const tips = await page.locator('path.near').evaluateAll((paths) =>
    paths.map((path) => {
      const { x, y } = path.getPointAtLength(path.getTotalLength()).matrixTransform(path.getScreenCTM());
      const marker = document.querySelector(/#[\w-]+/.exec(getComputedStyle(path).markerEnd)[0]);
      return `${marker.tagName} at ${document.elementFromPoint(x + 3, y).closest('button').firstChild.textContent}`;
    }),
  );
  expect(tips.sort()).toEqual(['marker at dynamodb', 'marker at store']);
});

test('the wheel and the buttons zoom, dragging moves, and Fit undoes it all', async () => {
  const page = await openOrders();
  const box = () => bean(page, 'orders').boundingBox();
  const fitted = await box();
  await page.getByRole('button', { name: 'Zoom in' }).click();
  expect((await box()).width).toBeCloseTo(fitted.width * 1.25);
  await page.mouse.move(30, 690);
  await page.mouse.wheel(0, -200);
  await expect.poll(async () => (await box()).width).toBeGreaterThan(fitted.width * 1.5);

  const before = await box();
  await page.mouse.down();
  await page.mouse.move(130, 690);
  await page.mouse.up();
  expect((await box()).x).toBeCloseTo(before.x + 100);
  await page.getByRole('button', { name: 'Fit' }).click();
  expect(await box()).toEqual(fitted);
});

test('a search brings its match into view, large enough to read', async () => {
  const page = await openMany();
  await page.getByRole('searchbox').fill('bean599');
  expect((await bean(page, 'bean599').boundingBox()).height).toBeGreaterThan(30);
  await bean(page, 'bean599').click();
  expect(await page.locator('#details').innerText()).toContain('Needs: bean74');
});
