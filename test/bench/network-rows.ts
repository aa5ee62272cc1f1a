// What the open Network pane costs a training run, in the real app.
import { expect } from '@playwright/test';
import { launchApp, type App } from '../e2e/support/app';
import type { Row, Sample } from './row';

/** Each defines `net`, `data` and `batch`. */
const WORKLOADS = {
  small: `net = .[ nn::dense(2, 32), tanh, nn::dense(32, 32), tanh, nn::dense(32, 3) .]
    data = { x: randn(2, 3200); y: ceil(3 * randu(1, 3200)) }; batch = 32`,
  dense: `net = .[ nn::dense(784, 256), relu, nn::dense(256, 10) .]
    data = { x: randu(784, 6400); y: ceil(10 * randu(1, 6400)) }; batch = 64`,
  conv: `net = .[ nn::image(1, 28, 28), nn::conv(1, 8, 3), relu, nn::maxpool(2), nn::conv(8, 16, 3),
        relu, nn::maxpool(2), nn::flatten(), nn::dense(400, 10) .]
    data = { x: randu(784, 1600); y: ceil(10 * randu(1, 1600)) }; batch = 32`,
  attention: `net = .[ nn::embedding(50, 64), nn::positions(32, 64), nn::transformer(64, 4), nn::dense(64, 50) .]
    data = { x: ceil(50 * randu(32, 640)); y: ceil(50 * randu(32, 640)) }; batch = 16`,
};

/** Of each run. How many epochs that is, is found while both sides warm up. */
const RUN_MS = 2500;
/** For the drawing that follows a run or a change of tabs. */
const SETTLING_MS = 400;

/** Runs in the page. Asking from outside again and again would take processor time from the run. */
const RUN_END = `window.runEnd = new Promise((resolve) => {
  const element = document.querySelector('.console');
  new MutationObserver((_, observer) => {
    if (element.dataset.state === 'ready') resolve(observer.disconnect());
  }).observe(element, { attributeFilter: ['data-state'] });
}), 0`;

function rowOf(name: string, setup: string): Row {
  const script = `uselib("std/nn"); seed(1)
    ${setup}
    function train(epochs)
      seed(2)
      options = { loss: nn::crossentropy; batch: batch; epochs: epochs; monitor: false; verbose: false }
      start = clock()
      result = nn::fit(net, data, options)
      println("took ", clock() - start, " to ", result.history[end].loss)
    end`;
  let app: App | undefined;
  let epochs = 1;

  async function train(app: App, isOpen: boolean): Promise<Sample> {
    await app.command('Network');
    if (!isOpen) {
      await app.command('Close Tab');
      // The workspace would ask questions of its own.
      await app.tab('Help').click();
    }
    await app.page.keyboard.press('ControlOrMeta+2');
    await app.page.keyboard.press('ControlOrMeta+l');
    await app.paste(`train(${epochs})`);
    await app.page.waitForTimeout(SETTLING_MS);
    await app.page.evaluate(RUN_END);
    await app.page.keyboard.press('Enter');
    await app.page.evaluate('window.runEnd');
    await app.expectConsole(/took|error/);
    if (isOpen) await expect(app.pane('network').getByRole('status')).toContainText('step');
    const [, value, result] = /took (\d+) to (\S+)/.exec(await app.consoleText())!.map(Number);
    return { value, result };
  }

  /** Neither side should pay for compiling kernels or for V8's warming up. */
  async function warmApp(): Promise<App> {
    if (app) return app;
    app = await launchApp({ files: { 'train.un': script } });
    await app.run('run("train.un")');
    for (const isOpen of [true, false, true, false]) {
      const { value } = await train(app, isOpen);
      epochs = Math.ceil((epochs * RUN_MS) / Math.max(value, RUN_MS / 50));
    }
    return app;
  }

  return {
    name: `network-pane-${name}`,
    ours: async () => train(await warmApp(), true),
    peer: { name: 'the pane closed', measure: async () => train(await warmApp(), false) },
    target: { atMostTimes: 1.1 },
    samples: 9,
    finish: async () => app?.close(),
  };
}

export const NETWORK_ROWS: Row[] = Object.entries(WORKLOADS).map(([name, setup]) =>
  rowOf(name, setup),
);
