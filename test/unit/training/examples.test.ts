import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { productFolder } from '../../../interpreter/base/parts';
import { scratchFolder } from '../../support/folders';
import { runCommand, runUnlab } from '../../support/unlab';

const root = scratchFolder();
const DATA = '/usr/share/datasets/fashion-mnist';

/** The others get one thread, since more would mostly spin, on cores that other tests could use. */
const ON_ALL_THREADS = ['fashion-mnist.un', 'cnn.un'];

async function runExample(name: string, ...args: string[]): Promise<string> {
  const env = ON_ALL_THREADS.includes(name) ? {} : { UNLAB_THREADS: '1' };
  const result = await runCommand([path.join(productFolder, 'examples', name), ...args], { env });
  expect(result).toMatchObject({ status: 0, stderr: '' });
  return result.stdout;
}

function figures(output: string, label: string): number[] {
  return [...output.matchAll(new RegExp(`${label} (\\S+)`, 'g'))].map((match) => Number(match[1]));
}

test('spiral.un tells the spirals apart', async () => {
  expect(figures(await runExample('spiral.un'), 'accuracy')[0]).toBeGreaterThan(0.97);
});

test('fashion-mnist.un reaches 0.86 within 5 epochs', async () => {
  const output = await runExample('fashion-mnist.un');
  expect(output).toMatch(/^(epoch \d accuracy 0\.\d+ ms \d+\n){5}$/);
  expect(Math.max(...figures(output, 'accuracy'))).toBeGreaterThanOrEqual(0.86);
});

test('fashion-mnist.un says where to get missing data', async () => {
  const result = await runCommand([path.join(productFolder, 'examples/fashion-mnist.un'), 'empty']);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('apt install') });
});

test('classifier.un reaches 0.88', async () => {
  expect(figures(await runExample('classifier.un'), 'val_accuracy').at(-1)).toBeGreaterThan(0.88);
});

test('physics.un finds the motion of a spring from its equation', async () => {
  expect(figures(await runExample('physics.un'), 'error')[0]).toBeLessThan(0.02);
});

test('regression.un predicts prices to within their noise', async () => {
  // The invented prices have uniform noise of width 20, whose mean absolute size is 5.
  expect(figures(await runExample('regression.un'), 'error')[0]).toBeLessThan(8);
});

test('autoencoder.un beats the mean picture after one epoch', async () => {
  // The mean picture scores 0.49.
  expect(figures(await runExample('autoencoder.un', DATA, '1'), 'val_loss')[0]).toBeLessThan(0.35);
});

test('cnn.un reaches 0.88 in one epoch', async () => {
  expect(figures(await runExample('cnn.un', DATA, '1'), 'val_accuracy')[0]).toBeGreaterThan(0.88);
});

test('gpt.un learns a text, and writes it back', async () => {
  const file = path.join(root, 'text.txt');
  fs.writeFileSync(file, 'the quick brown fox jumps over the lazy dög. '.repeat(6));
  const output = await runExample('gpt.un', file, '3');
  expect(figures(output, 'loss').at(-1)).toBeLessThan(0.4);
  expect(output.split('epoch 3')[1]).toContain('quick brown fox');
});

test('gpt.un reads the manual by default', async () => {
  const source = fs.readFileSync(path.join(productFolder, 'examples/gpt.un'), 'utf8');
  const { stdout } = await runUnlab(source.split('# %% Train')[0]);
  expect(Number(/^(\d+) characters/.exec(stdout)?.[1])).toBeGreaterThan(100_000);
});

test('forecast.un is far better than repeating the last value', async () => {
  const output = await runExample('forecast.un');
  expect(figures(output, 'error')[0]).toBeLessThan(figures(output, 'last value')[0] / 4);
});

const MANUALS = ['docs/language.md', 'docs/training.md', 'README.md'];
const LIBRARY = 'interpreter/languages/unlab/std/nn';
const libraryFiles = fs.readdirSync(path.join(productFolder, LIBRARY));
const blocks = [...MANUALS, ...libraryFiles.map((name) => `${LIBRARY}/${name}`)].flatMap((file) => {
  const text = fs.readFileSync(path.join(productFolder, file), 'utf8');
  const page = file.endsWith('.un') ? text.replace(/^%% ?/gm, '') : text;
  return [...page.matchAll(/^```unlab\n([^]*?)^```/gm)].map((match, i) => [file, i + 1, match[1]]);
});

test.concurrent.each(blocks)('%s: code block %i runs', async (_file, _number, code) => {
  expect(await runUnlab(code as string)).toMatchObject({ status: 0, stderr: '' });
});
