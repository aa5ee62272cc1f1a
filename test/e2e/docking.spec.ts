import { expect, test, type Page } from '@playwright/test';
import fs from 'node:fs';
import path from 'node:path';
import { startVirtualDisplay } from '../../interpreter/platform/virtual-display';
import { launchApp, type App } from './support/app';
import { exported, windowOpenedBy } from './support/figure-windows';

test.describe.configure({ mode: 'serial' });

const SCRIPT = `turn = last + 1
last = turn
m = monitor({ title: format("Run ", turn); steps: 300 * turn })
for i in 1 to 300 * turn
    loss = exp(-i / 90.0) + 0.05 * rand()
    record(m, i, { loss: loss; val_loss: loss + 0.1; accuracy: 1 - loss })
end
w = subplots({ title: format("Turn ", turn); sharex: true; size: .[ 640, 480 .] },
    plotlayer(plot, 0 to 10, sin, ",sine"), plotlayer(bar, [2, 8], [1, 3]))
println("turn ", turn, " done")
`;

let app: App;
let page: Page;

const docked = () => app.page.locator('.docked-figure');
const nativeOf = (window: Page) => app.electron.browserWindow(window);

async function runScript(turn: number): Promise<void> {
  await app.editor.click();
  await app.page.keyboard.press('F5');
  await app.expectConsole(`turn ${turn} done`);
}

test.beforeAll(async () => {
  const DISPLAY = process.platform === 'linux' ? await startVirtualDisplay('1280x720') : '';
  app = await launchApp({
    files: { 'train.un': SCRIPT },
    args: ['train.un'],
    env: { DISPLAY },
    size: [1279, 690],
  });
  await app.setTheme('Light');
  await app.run('last = 0');
});
test.afterAll(() => app.close());

test('on a small screen figures dock, and cover neither editor, console nor workspace', async () => {
  await runScript(1);
  await expect(docked().getByRole('img')).toHaveAccessibleName(/^Grid “Turn 1”/);
  await expect(app.editor).toBeFocused();
  await app.screenshot('docked-figure');
  await app.tab('Monitor 1: Run 1').click();
  await expect(docked().getByRole('group', { name: 'Step' })).toHaveText('Step 300 of 300');
  await app.screenshot('docked-monitor');
  expect(app.windows('figure').length + app.windows('monitor').length).toBe(0);
  const own = (await docked().boundingBox())!;
  expect(Math.min(own.width, own.height)).toBeGreaterThan(350);
  for (const part of [app.page.locator('.cm-editor'), app.pane('console'), app.pane('workspace')]) {
    const { x, y, width, height } = (await part.boundingBox())!;
    expect(x + width <= own.x + 1 || y + height <= own.y + 1).toBe(true);
    expect(Math.min(width, height)).toBeGreaterThan(140);
  }
});

test('the Network pane takes height from a docked monitor while it is in front', async () => {
  const heightOf = async () => (await docked().boundingBox())!.height;
  const before = await heightOf();
  await app.tab('Network').click();
  await expect
    .poll(async () => (await app.pane('network').boundingBox())!.height)
    .toBeGreaterThan(280);
  await app.screenshot('docked-under-network');
  await app.tab('Workspace').click();
  await expect.poll(heightOf).toBe(before);
});

test("the monitor's panels have one step axis", async () => {
  await docked().getByRole('application', { name: 'Chart of loss' }).press('ArrowRight');
  await expect(docked().getByRole('img', { name: /step from 26.12 to 337.1/ })).toHaveCount(2);
});

test('a docked grid zooms its shared axis, gives tips, and keeps its view when pulled out', async () => {
  await app.command('Figure 2: Turn 1');
  const figure = docked().getByRole('application');
  for (const key of [']', '.', '+']) await figure.press(key);
  await expect(docked().getByRole('tooltip')).toHaveText('x: 2height: 1');
  const zoomed =
    /x from 0.9114 to 9.089, y from -1.\d+ to 1.\d+; .* x from 0.9114 to 9.089, y from 0.45 to 2.7/;
  await expect(docked().getByRole('img')).toHaveAccessibleName(zoomed);
  expect((await exported(app, app.page, 'Export as PDF', 'a.pdf')).toString('latin1', 0, 4)).toBe(
    '%PDF',
  );
  page = await windowOpenedBy(app, () =>
    docked().getByRole('button', { name: 'Pull out' }).click(),
  );
  await expect(page.getByRole('img')).toHaveAccessibleName(zoomed);
  await expect(app.tab('Figure 2: Turn 1')).toHaveCount(0);
});

test('an export has the format of the name that it is given', async () => {
  expect((await exported(app, page, 'Export as PNG', 'b.svg')).toString()).toMatch(/^<svg/);
  await app.answerFileDialog('c.v2');
  await page.getByRole('button', { name: 'Export as PNG' }).click();
  await expect(page.getByRole('status')).toHaveText('Saved c.v2.png');
  expect(fs.readFileSync(path.join(app.folder, 'c.v2.png'), 'latin1').slice(1, 4)).toBe('PNG');
});

test('running the script again reuses both, where the user put them', async () => {
  const window = await nativeOf(page);
  const bounds = { x: 30, y: 40, width: 500, height: 400 };
  await expect.poll(() => window.evaluate((own) => own.isVisible())).toBe(true);
  await window.evaluate((own, bounds) => own.setBounds(bounds), bounds);
  await runScript(2);
  await expect(page.getByRole('img')).toHaveAccessibleName(/^Grid “Turn 2”.* x from -0.724 to/);
  await expect(app.tab('Monitor 1: Run 2')).toBeVisible();
  await expect(docked().getByRole('img').first()).toHaveAccessibleName(
    /of 1200 points, step from -10.98/,
  );
  expect(app.windows('figure')).toEqual([page]);
  expect(await window.evaluate((own) => own.getBounds())).toEqual(bounds);
});

test('a window docks again, and closing its tab closes the figure', async () => {
  await page.getByRole('button', { name: 'Dock in the workbench' }).click();
  await expect.poll(() => page.isClosed()).toBe(true);
  await app.run('scatter({ windowid: w; title: "Still" }, [1], [2])');
  await expect(docked().getByRole('img')).toHaveAccessibleName(/^Plot “Still” of 1 point/);
  await app.page.getByRole('button', { name: 'Close Figure 2: Still' }).click();
  await expect.poll(() => app.run('println(plot({ windowid: w }))')).toContain("can't create");
  await app.run('closewindow(m)');
  await expect(docked()).toHaveCount(0);
});

test('twelve runs have one legend, which leaves the curves most of the room', async () => {
  await app.run(`for k in 1 to 12
    m = monitor({ title: format("Fashion-MNIST, seed ", k); haswindow: false })
    for i in 1 to 200
        loss = exp(-i / (15.0 + 9 * k)) + 0.02 * k + 0.03 * rand()
        record(m, i, { loss: loss; accuracy: 1 - loss / 2 })
        if mod(i, 20) == 0; record(m, i, { val_loss: loss + 0.05 }); end
    end
  end`);
  await app.tab('Runs').click();
  const choices = app.pane('runs').getByLabel(/^Choose Fashion/);
  await expect(choices).toHaveCount(12);
  for (const choice of await choices.all()) await choice.press('Space');
  await app.pane('runs').getByRole('button', { name: 'Overlay 12 runs' }).click();
  const legend = app.page.getByRole('group', { name: 'Runs', exact: true });
  await expect(legend.getByRole('button')).toHaveCount(12);
  const chart = app.page.getByRole('region', { name: 'loss' }).getByRole('img');
  await expect(chart).toHaveAccessibleName(/2520 points/);
  await app.screenshot('twelve-runs');
  const swatches = await legend
    .locator('canvas')
    .evaluateAll((all: HTMLCanvasElement[]) => all.map((each) => each.toDataURL()));
  expect(new Set(swatches).size).toBe(12);
  const [own, whole] = [
    (await legend.boundingBox())!,
    (await app.page.locator('.run-body').boundingBox())!,
  ];
  expect(own.width / whole.width).toBeLessThan(0.3);
  await legend.getByRole('button', { name: /seed 12$/ }).click();
  await expect(chart).toHaveAccessibleName(/2310 points/);
  await app.setTheme('Dark');
  await legend.getByRole('button', { name: /seed 7$/ }).hover();
  await app.screenshot('twelve-runs-dark');
});
