import { expect, test } from '@playwright/test';
import type { App } from '../support/app';
import {
  cell,
  chooseFromMenu,
  expectVariables,
  openViewer,
  shareApp,
  stop,
  variable,
  variables,
} from './pane-support';

let app: App;
shareApp({}, (launched) => (app = launched));

const press = (key: string) => app.page.keyboard.press(key);
const button = (name: string) => app.page.getByRole('button', { name, exact: true });
const alert = (text: string) => app.page.getByRole('alert').filter({ hasText: text });

test.afterEach(async () => {
  await app.command('Clear Workspace');
  await button('Clear').click();
  await expect(app.pane('workspace')).toContainText('No variables yet');
});

test('the browser lists, expands, filters and sorts', async () => {
  await app.run(`W10 = zeros(3, 2); w2 = .[0 fill 250 .]; net = { b: [1, 2]; rate: 0.5 }
module layers; depth = 3; end`);
  await expectVariables(app, ['layers', 'net', 'w2', 'W10']);
  await expect(variable(app, 'W10').getByRole('gridcell')).toHaveText([
    'W10',
    'matrix',
    '3×2',
    /^\[0.*\]$/,
  ]);

  await variable(app, 'layers').click();
  for (const key of ['ArrowRight', 'ArrowDown', 'ArrowDown', 'ArrowRight']) {
    await press(key);
    if (key === 'ArrowRight') await expect(variable(app, 'depth')).toBeVisible();
  }
  await expectVariables(app, ['layers', 'depth', 'net', 'b', 'rate', 'w2', 'W10']);

  const filter = app.page.getByRole('searchbox', { name: 'Filter Unlab variables' });
  await filter.fill('w*');
  await expectVariables(app, ['w2', 'W10']);
  await button('Size').click();
  await expectVariables(app, ['W10', 'w2']);
  await button('Name').click();
  await filter.fill('array');
  await expectVariables(app, ['w2']);

  await variable(app, 'w2').locator('.value-twisty').click();
  await variables(app).getByText('Show more (150 left)').click();
  await expect(variable(app, '[200]')).toBeAttached();
  await expect(variable(app, '[201]')).toHaveCount(0);
  await filter.fill('');
});

test('variables are renamed, deleted and plotted', async () => {
  await app.run('a = [1, 2, 4]; b = 2; c = 3; d = 4');
  const viewer = await openViewer(app, 'a');
  await expect(cell(viewer, 1, 3)).toHaveText('4');
  await variable(app, 'a').click();
  await press('F2');
  const name = app.page.getByRole('textbox', { name: 'New name of a' });
  await name.fill('b');
  await press('Enter');
  await expect(alert('b is already defined')).toBeVisible();
  await name.fill('series');
  await press('Enter');
  await expectVariables(app, ['b', 'c', 'd', 'series']);
  await expect(app.tab('series')).toBeVisible();

  await variable(app, 'b').click();
  await press('Shift+ArrowDown');
  await press('Delete');
  await button('Delete').click();
  await expectVariables(app, ['d', 'series']);
  expect(await app.run('b')).toContain('error');

  await chooseFromMenu(app, variable(app, 'series'), 'Plot');
  await expect.poll(() => app.windows('figure').length).toBe(1);
  const figure = await app.electron.browserWindow(app.windows('figure')[0]);
  await expect.poll(() => figure.evaluate((window) => window.getTitle())).toContain('series');
  await app.windows('figure')[0].close();
});

test('the browser and a viewer follow a running script, and keep their place', async () => {
  await app.run('M = zeros(500, 3); steps = 0');
  const viewer = await openViewer(app, 'M');
  await viewer.getByRole('textbox', { name: 'Go to row, column' }).fill('400, 2');
  await press('Enter');
  await expect(cell(viewer, 400, 2)).toHaveText('0');

  await app.enter('while true; steps = steps + 1; M = zeros(500, 3) + steps; end');
  await expect(cell(viewer, 400, 2)).not.toHaveText('0');
  for (const changing of [variable(app, 'steps'), cell(viewer, 400, 2), viewer.getByText('Mean')]) {
    await expect(changing).not.toHaveText((await changing.textContent())!);
  }
  await stop(app);

  await app.run('M = none');
  await expect(viewer.getByRole('region', { name: 'Text of M' })).toHaveText('none');
  await app.run('M = zeros(450, 2) + 7');
  await expect(cell(viewer, 400, 2)).toHaveText('7');
  await variable(app, 'steps').click();
  await app.tab('spiral.un').click();
  await app.tab('M').click();
  await expect(cell(viewer, 400, 2)).toHaveAttribute('aria-selected', 'true');
});

test('statistics that may be those of an earlier value say so', async () => {
  await app.run('L = .[ 1, 2, 3 .]');
  const statistics = (await openViewer(app, 'L')).getByRole('group', { name: 'Statistics' });
  await expect(statistics).toHaveText('Min 1 Max 3 Mean 2 NaN 0');
  await app.enter('L[1] = 7; while true; end');
  await expect(statistics).toContainText('Out of date');
  await stop(app);
  await expect(statistics).toHaveText('Min 2 Max 7 Mean 4 NaN 0');
});

test('a viewer has statistics, a heat map and a histogram, and edits by rebinding', async () => {
  await app.run('A = [1, 2, 3; 4, 0.0 / 0.0, 0.1]; B = A');
  const viewer = await openViewer(app, 'A');
  const statistics = viewer.getByRole('group', { name: 'Statistics' });
  await expect(statistics).toHaveText('Min 0.1 Max 4 Mean 2.02 NaN 1');

  await viewer.getByRole('button', { name: 'Histogram' }).click();
  await expect(viewer.getByRole('img', { name: /: 1 value$/ })).toHaveCount(5);
  await viewer.getByRole('button', { name: 'Heat Map' }).click();
  const map = viewer.getByRole('img', { name: 'Heat map of A' });
  const nanPixel = (canvas: any) => [...canvas.getContext('2d').getImageData(1, 1, 1, 1).data];
  await expect.poll(() => map.evaluate(nanPixel)).toEqual([255, 0, 255, 255]);
  const { width, height } = (await map.boundingBox())!;
  await map.click({ position: { x: width / 2, y: height * 0.75 } });
  await expect(cell(viewer, 2, 2)).toHaveAttribute('aria-selected', 'true');

  await press('x');
  await press('Enter');
  await expect(alert('"x" is not one')).toBeVisible();
  await viewer.getByRole('textbox', { name: 'Row 2, column 2' }).fill('-5');
  await press('Enter');
  await expect(statistics).toHaveText('Min -5 Max 4 Mean 0.85 NaN 0');
  expect(await app.run('println(matrixarray(A)[2][2], " ", matrixarray(B)[2][2])')).toBe('-5 NaN');

  await viewer.getByRole('button', { name: 'Copy as CSV' }).click();
  await expect.poll(() => app.clipboardText()).toBe('1,2,3\n4,-5,0.1\n');
  await cell(viewer, 1, 2).click();
  await press('Shift+ArrowDown');
  await press('ControlOrMeta+c');
  await expect.poll(() => app.clipboardText()).toBe('2\n-5\n');
});

test("a structure opens as a tree, whose rows are told apart from the workspace's", async () => {
  await app.run('net = { W: eye(2); layers: .[{ units: 8 }.] }');
  const viewer = await openViewer(app, 'net');
  await expect(variable(app, 'layers', viewer)).toBeVisible();
  const ids = await app.page
    .locator('.value-tree tr[id]')
    .evaluateAll((rows) => rows.map(({ id }) => id));
  expect(ids.length).toBeGreaterThanOrEqual(3);
  expect(new Set(ids).size).toBe(ids.length);
  await press('Home');
  await press('Enter');
  await expect(cell(app.page.getByRole('region', { name: 'Viewer of net › W' }), 2, 2)).toHaveText(
    '1',
  );
});

test('huge values open at their end, with few cells in the page', async () => {
  await app.run(`tall = zeros(17000000, 1) + 3; square = zeros(5000, 5000) + 2
long = .[1 fill 1000000 .]; long[1000000] = 9`);
  const ends = [
    ['square', 5000, 5000, '2'],
    ['long', 1_000_000, 1, '9'],
    ['tall', 17_000_000, 1, '3'],
  ] as const;
  for (const [name, rows, columns, last] of ends) {
    const viewer = await openViewer(app, name);
    await expect(viewer.getByRole('grid')).toBeFocused();
    await press('ControlOrMeta+End');
    await expect(cell(viewer, rows, columns)).toHaveText(last);
    await expect(cell(viewer, rows, columns)).toBeInViewport({ ratio: 1 });
    expect(await viewer.getByRole('gridcell').count()).toBeLessThan(500);
  }

  const viewer = app.page.getByRole('region', { name: 'Viewer of tall' });
  const firstRow = viewer.getByRole('rowheader').first();
  await viewer.getByRole('grid').evaluate((grid) => grid.scrollTo(0, 0));
  await expect(firstRow).toHaveText('1');
  await cell(viewer, 2, 1).hover();
  await app.page.mouse.wheel(0, 120);
  await expect(firstRow).toHaveText('6');
  await viewer.getByRole('grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await expect(cell(viewer, 17_000_000, 1)).toBeInViewport({ ratio: 1 });

  await viewer.getByRole('button', { name: 'Copy as CSV' }).click();
  await expect(alert('the limit is 1,000,000')).toBeVisible();
});

test('hostile text stays text, in the page and in copied CSV', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  await app.run(`s = {}; s["${markup}"] = .["=1+1", "${markup}".]`);
  await variable(app, 's').locator('.value-twisty').click();
  const viewer = await openViewer(app, markup, `s › ${markup}`);
  await expect(cell(viewer, 2, 1)).toHaveText(markup);
  await viewer.getByRole('button', { name: 'Copy as CSV' }).click();
  await expect.poll(() => app.clipboardText()).toBe(`'=1+1\n${markup}\n`);
  await expect(app.page.locator('img[src=x]')).toHaveCount(0);
});

test('opening a cell for editing changes nothing by itself', async () => {
  await app.run('lines = .["one\\ntwo", "plain".]');
  const viewer = await openViewer(app, 'lines');
  await cell(viewer, 2, 1).filter({ hasText: 'plain' }).dblclick();
  await expect(viewer.getByRole('textbox', { name: 'Row 2, column 1' })).toBeFocused();
  await press('Enter');
  await cell(viewer, 1, 1).dblclick();
  await expect(alert('Text of several lines')).toBeVisible();
  expect(await app.run('print(lines[1], lines[2], "\\n")')).toBe('one\ntwoplain');
});

test('a saved workspace loads again, and what cannot be saved is named', async () => {
  await app.run('kept = { W: [1, 2]; name: "net" }; function helper(); 1; end');
  await app.answerFileDialog('saved.unlab1');
  await app.command('Save Workspace');
  await expect(alert('without helper')).toBeVisible();
  await app.expectConsole('helper was not saved: it is a function');

  await app.command('Restart');
  await expect(app.pane('workspace')).toContainText('No variables yet');
  await app.command('Load Workspace');
  await expectVariables(app, ['kept']);
  expect(await app.run('sum(kept.W)')).toBe('3');
});

test('a data file opens as a preview, with its loading line at the prompt', async () => {
  app.write('it\'s "data".csv', 'x;y;label\n1,5;2;<b>cat</b>\n3;4;dog\n');
  await app.page.getByRole('treeitem', { name: 'it\'s "data".csv' }).dblclick();
  const preview = app.page.getByRole('region', { name: /^Preview of/ });
  await expect(preview.getByRole('cell', { name: '<b>cat</b>' })).toBeVisible();
  await app.expectConsole(/loadcsv\("it's \\"data\\".csv"\)\??$/);
  await press('Enter');
  await expect(variables(app).getByRole('gridcell', { name: 'struct', exact: true })).toBeVisible();

  await app.open('cut.npy', '\x93NUMPY');
  await expect(app.page.getByText('cut.npy cannot be read')).toBeVisible();
});
