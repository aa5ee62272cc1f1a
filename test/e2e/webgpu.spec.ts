// WebGPU inside the real app: Chromium's own, in the hidden page.
import { expect, test } from '@playwright/test';
import { launchApp, type App } from './support/app';

test.describe.configure({ mode: 'serial' });

let app: App;
const backendButton = () => app.page.getByRole('button', { name: /^Back end/ });
const LARGE_WORK = 'A = ones(300, 300) + eye(300); sum(A * A) / 300';

test.beforeAll(async () => {
  app = await launchApp({ args: ['--backend=webgpu'] });
});
test.afterAll(() => app.close());

test('the first matrix opens a hidden page, and the status bar names its adapter', async () => {
  expect(await app.run('1 + 1')).toBe('2');
  expect(app.windows('gpu')).toHaveLength(0);
  expect(await app.run(LARGE_WORK)).toBe('90601');
  await expect(backendButton()).toHaveText(/WebGPU · \w/);
  const visible = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows().map((window) => window.isVisible()),
  );
  expect(visible.sort()).toEqual([false, true]);
  await app.screenshot('webgpu');
});

// Chromium has another shader compiler than the command line's Dawn, and often an older one.
test('every kind of shader compiles there, and agrees with arithmetic on numbers', async () => {
  const script = `
    function check(name, A, B)
        println(name, if_close(amax(abs(A - B) ./ (1 + abs(B)))))
    end
    function if_close(difference)
        (difference < 1e-5 and " ok") or format(" differs by ", difference)
    end
    function at(f, i, j)
        f(i / 41.0 + j / 2000.0)
    end
    function entry(unused, i, j)
        sin(i * j * 0.37)
    end
    X = init(40, 36, float, at)
    for f in .[ sigmoid, tanh, swish, gelu, sqrt, exp, log, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, asinh, atanh, sign, ceil, floor, round, trunc, abs, relu .]
        check(f, f(X), init(40, 36, f, at))
    end
    check("acosh", acosh(cosh(X + 1)), X + 1)
    check("pow", pow(-X, 3) + pow(X, 2.5), X .* X .* (sqrt(X) - X))
    check("atan2", atan2(X, 2), atan(X / 2))
    check("where", where(gt(X, 0.5), X, 0.5), max(X, 0.5))
    check("nan", isnan(sqrt(-X)) + tanh(1000 * X) + eq(1 ./ (0 * X), 1 / 0.0), 3 * ones(40, 36))
    for n in .[ 7, 35, 36, 384 .]
        W = init(n, n, none, entry)
        I = eye(n)
        check(n, (W * I + W' * I') + (I' * W + I * W'), 4 * W)
    end
    tall = colvector(1 to 70000) / 70000
    check("vector", X * colvector(1 to 36), sum(X .* repeat(rowvector(1 to 36), 40), 2))
    check("softmax", log(softmax(X)), logsoftmax(X))
    check("tall softmax", sum(softmax(tall), 1), [1])
    check("argmax", argmax(tall, 1) + argmin(X, 1) * ones(36, 1), [70036])
    check("cumsum", cumsum(ones(300, 1), 1), colvector(1 to 300))
    check("slice", hcat(slice(X, none, 1 to 34), slice(X, none, .[ 35, 36 .])), X)
    function first_rows(unused, M)
        sum(slice(M, .[ 1, 1 .], 1 to 36))
    end
    check("grad", grad(X, none, first_rows).grad, vcat(2 * ones(1, 36), zeros(39, 36)))`;
  app.write('shaders.un', script);
  const lines = (await app.run('run("shaders.un")')).split('\n');
  expect(lines.filter((line) => !line.endsWith(' ok'))).toEqual([]);
  expect(lines).toHaveLength(42);
});

test('data larger than one message crosses both ways', async () => {
  await app.run('seed(1); R = randu(2100, 2100); corner = slice(R, 2100, 2100)');
  expect(await app.run('matrixarray(R + R)[2100][2100] == 2 * sum(corner)')).toBe('true');
});

test('Stop ends a loop that never reads, and the workspace is kept', async () => {
  await app.enter('I = eye(512); B = I; while true; B = B * I; end');
  await app.expectState('busy');
  await expect(app.pane('workspace').getByRole('row', { name: /^B\b/ })).toBeVisible();
  await app.page.keyboard.press('Shift+F5');
  await app.expectState('ready');
  expect(await app.run('sum(B)')).toBe('512');
});

test('the Network pane follows a training there, and Stop keeps the network', async () => {
  await app.tab('Network').click();
  await app.enter(`uselib("std/nn"); x = linspace(-1, 1, 64)
    net = .[ nn::dense(1, 8), relu, nn::dense(8, 1) .]
    net[1].params.b[1 to 2] = -100; net[1].params.b[3 to 8] = 2
    nn::fit(net, { x: x; y: x }, { loss: nn::mse; epochs: 1000000; monitor: false; verbose: false })`);
  const pane = app.pane('network');
  const gradients = pane.getByRole('figure', { name: 'Gradients' }).getByRole('img');
  await expect(gradients).toHaveAccessibleName(/^([2-9]|\d\d+) histograms/);
  await expect(pane.getByRole('row', { name: /^2 / })).toContainText('25%');
  await app.page.keyboard.press('Shift+F5');
  await app.expectConsole('The network so far is in the variable livenet.');
  const loss = (name: string) => `nn::evaluate(${name}, { x: x; y: x }, nn::mse)`;
  expect(await app.run(`${loss('livenet')} < ${loss('net')}`)).toBe('true');
  await app.run('clear net livenet x');
  await app.tab('Workspace').click();
});

const FAULTS = {
  'the hidden page': () =>
    app.electron.evaluate(({ BrowserWindow }) => {
      const page = BrowserWindow.getAllWindows().find((window) => !window.isVisible())!;
      process.kill(page.webContents.getOSProcessId(), 'SIGKILL');
    }),
  "Chromium's GPU process": () =>
    app.electron.evaluate(({ app }) => {
      process.kill(app.getAppMetrics().find(({ type }) => type === 'GPU')!.pid, 'SIGKILL');
    }),
};

for (const [victim, kill] of Object.entries(FAULTS)) {
  test(`if ${victim} dies mid-run: one error, marked variables, and a fresh start`, async () => {
    await app.run('W = eye(64) * eye(64); kept = 7');
    await app.enter('println("go", "ing"); while true; W = tanh(W * W); s = sum(W); end');
    await app.expectConsole('going');
    await kill();
    await app.expectState('ready');
    // Which it is depends on whether the script or the workspace pane met the loss first.
    const errors = (await app.consoleText()).match(/^error: .*/gm);
    expect(errors).toEqual([expect.stringMatching(/device was lost|lost with the GPU device/)]);
    await app.pane('workspace').getByRole('searchbox').fill('W');
    await expect(app.pane('workspace').getByRole('row', { name: /^W\b/ })).toContainText(/lost/i);
    await app.screenshot('webgpu-lost');

    expect(await app.run(`${LARGE_WORK} + kept`)).toBe('90608');
    await expect.poll(() => app.windows('gpu').length).toBe(1);
  });
}
