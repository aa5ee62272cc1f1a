import { expect, test } from '@playwright/test';
import fs from 'node:fs';
import { launchApp, type App } from './support/app';

const SUITE = `uselib("shapes")

module shapes_tests
    tests()
    function area_of_a_square()
        println("checking a square")
        asserteq(shapes::area(2, 2), 5)
    end
    function loads_a_file()
        loadstr("missing.txt")?
    end
    function uses_the_dependency()
        uselib("org.bob/units")
        asserteq(sum(units::scale * [1, 2]), 30)
    end
end
`;

const FILES = {
  'shapes/Unlab.toml': '[package]\nname = "github.com/ann/shapes"\n',
  'shapes/lib/org.ann/shapes/lib.un': `module shapes
    %% The **area**, $w \\cdot h$. <img src=x onerror="document.title='hacked'">
    function area(w, h)
        w * h
    end
end
`,
  'shapes/work/lib/org.bob/units/lib.un': 'module units\n    scale = 10\nend\n',
  'shapes/tests/org.ann/shapes/tests.un': SUITE,
};

let app: App;
const pane = () => app.pane('tests');
const row = (name: string) => pane().getByRole('option', { name });

test.describe.configure({ mode: 'serial' });
test.beforeAll(async () => {
  app = await launchApp({ files: FILES });
});
test.afterAll(() => app.close());

test("a package's folder puts its libraries and dependencies on the library path", async () => {
  await app.command('Run All Tests');
  await expect(pane()).toContainText('No package here');
  await app.run('cd("shapes/tests")');
  await expect.poll(() => app.run('libpath()')).toContain('shapes/work/lib');
  expect(await app.run('uselib("org.bob/units"); units::scale')).toBe('10');
});

test('a library that is not loaded is in completion, on hover and in the Help pane', async () => {
  await app.open('use.un', '');
  await app.editor.click();
  await app.page.keyboard.type('shapes::ar');
  await expect(app.page.locator('.cm-tooltip-autocomplete')).toContainText('area');
  await app.page.keyboard.type('ea');
  await app.page.keyboard.press('Escape');
  await expect(async () => {
    await app.page.mouse.move(0, 0);
    await app.editor.getByText('area').hover();
    const card = app.page.locator('.cm-tooltip-hover');
    await expect(card).toContainText('shapes::area(w, h)', { timeout: 3000 });
  }).toPass({ timeout: 30_000 });
  await app.page.keyboard.press('ControlOrMeta+s');

  await app.run('doc("org.ann/shapes", "shapes")');
  await expect(app.pane('help')).toContainText('Members: area');
  await app.run('help("shapes::area")');
  await expect(app.pane('help').locator('math')).toBeVisible();
  await expect(app.pane('help')).toContainText('<img src=x');
  await app.screenshot('library-help');
});

test('a failure leads to its line, and passes once that is mended', async () => {
  await app.command('Run All Tests');
  await expect(pane().getByRole('status')).toHaveText('2 passed, 1 failed');
  await expect(row('loads_a_file, passed with a warning')).toBeVisible();
  await row('area_of_a_square, failed').click();
  await expect(pane().getByLabel('Test details')).toContainText('checking a square');
  await expect(app.tab('tests.un')).toHaveAttribute('aria-selected', 'true');
  await expect(app.editor.locator('.cm-activeLine')).toContainText('shapes::area(2, 2), 5');
  await app.screenshot('tests-pane');

  await pane().getByRole('button', { name: 'tests.un:7' }).click();
  await expect(app.editor).toBeFocused();
  for (const key of ['End', 'ArrowLeft', 'Backspace', '4']) await app.page.keyboard.press(key);
  await pane().getByRole('button', { name: 'Run Failed Tests' }).click();
  await expect(pane().getByRole('status')).toHaveText('3 passed, 0 failed');

  await pane().getByRole('listbox').press('ArrowDown');
  await pane().getByRole('listbox').press('Enter');
  await expect(app.editor.locator('.cm-activeLine')).toContainText('missing.txt');
});

test('the Language setting holds for the tests, the console and the editor', async () => {
  const choose = async (name: string) => {
    await app.page.keyboard.press('ControlOrMeta+,');
    await app.page.getByRole('radio', { name }).check();
    await app.screenshot(`language-${name.toLowerCase()}`);
    await app.page.keyboard.press('Escape');
  };
  await choose('Strict');
  await pane().getByRole('button', { name: 'Run All Tests' }).click();
  await expect(pane().getByRole('status')).toHaveText('2 passed, 1 failed');
  await row('uses_the_dependency, failed').click();
  await expect(pane().getByLabel('Test details')).toContainText('sum is an extension');
  await expect(app.editor.locator('.cm-lintRange')).toHaveText(['sum']);
  await app.screenshot('strict-tests');
  expect(await app.run('[1, 2][1]')).toContain('strict mode does not allow');
  await choose('Extended');
  await expect(app.editor.locator('.cm-lintRange')).toHaveCount(0);
  expect(await app.run('[1, 2][1]')).toBe('1');
  await app.tab('Tests').click();
});

test('an endless test can be stopped, and a load error is shown with its place', async () => {
  const file = 'shapes/tests/org.ann/more/tests.un';
  app.write(file, 'module a\ntests()\nfunction endless()\nwhile true\nend\nend\nend');
  await pane().getByRole('button', { name: 'Run All Tests' }).click();
  await expect(row('a::endless, running')).toBeVisible();
  await pane().getByRole('button', { name: 'Stop Tests' }).click();
  await expect(row('a::endless, not run')).toBeVisible();
  expect(fs.existsSync(`${app.folder}/shapes/work/test`)).toBe(false);

  app.write(file, '\nx = nosuch');
  await pane().getByRole('button', { name: 'Run All Tests' }).click();
  await expect(pane().getByRole('alert')).toContainText(/nosuch.*tests.un:2/s);
});

test('leaving the package takes its libraries off the path', async () => {
  await app.run('help()');
  await app.pane('help').getByPlaceholder('Search').fill('shapes::');
  await expect(app.pane('help')).toContainText('shapes::area');
  await app.run('cd("../..")');
  await expect(app.pane('help')).not.toContainText('shapes::area');
  await expect.poll(() => app.run('libpath()')).not.toContain('shapes');
});
