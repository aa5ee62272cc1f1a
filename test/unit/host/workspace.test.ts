import fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { startTestHost, type TestHost } from '../../support/host';
import { temporaryFolder } from '../../support/unlab';

let host: TestHost;
beforeEach(() => void (host = startTestHost()));
afterEach(() => host.stop());

const language = 'unlab';
const at = (...steps: string[]) => ({ language, path: steps });
async function listed(...steps: string[]) {
  const members = await host.client.call('members', { ...at(...steps), from: 0, count: 100 });
  return members.map(({ name, type, size, preview }) => [name, type, size, preview].join('|'));
}

test('it lists variables and modules, without untouched built-ins', async () => {
  await host.printed(`e = "a\\nb"; net = {W: [1, 2; 3, 4]; tags: .[1, "x".]}
    module net; function f(a); end; end`);
  expect(await listed()).toEqual([
    'e|string|3|"a\\nb"',
    'net|struct|2|{ W: [2x2]; tags: .[…] }',
    'net|module|1|f',
  ]);
  expect(await listed('net')).toEqual(['W|matrix|2x2|[1, 2; 3, 4]', 'tags|array|2|.[ 1, "x" .]']);
  expect(await listed('net::')).toEqual(['f|function||f(a)']);
});

test('it answers while a script runs', async () => {
  const result = host.run('n = 0; while true; n = n + 1; end');
  const count = async () => Number((await host.client.call('summary', at('n')))?.preview ?? 0);
  await expect.poll(count).toBeGreaterThan(0);
  await expect.poll(count).toBeGreaterThan(await count());
  host.client.send({ type: 'interrupt' });
  await result;
});

test('grids give clipped windows, statistics and block means', async () => {
  await host.printed('m = [1, 2, 3, 4; 0.1, nan, inf, 8]; t = .[.[1, "a".], .[2.5, none.].]');
  const window = { row: 1, column: 0, rows: 50, columns: 2 };
  expect(await host.client.call('cells', { ...at('m'), ...window })).toEqual([[0.1, NaN]]);
  expect(await host.client.call('cells', { ...at('t'), ...window })).toEqual([[2.5, 'none']]);
  const statistics = await host.client.call('statistics', at('m'));
  expect(statistics).toMatchObject({ max: 8, finiteCount: 6, nanCount: 1, infiniteCount: 1 });
  expect(statistics.mean).toBeCloseTo(18.1 / 6);
  expect(statistics.histogram.reduce((sum, count) => sum + count)).toBe(6);
  const { values } = await host.client.call('overview', { ...at('m'), rows: 2, columns: 2 });
  expect([...values]).toEqual([1.5, 3.5, NaN, Infinity]);
});

test('editing a cell rebinds the variable, and leaves other holders of the matrix alone', async () => {
  await host.printed('old = [1, 2]; s = {m: old}; a = .[1.5, 2 .]');
  const edit = (steps: string[], row: number, column: number, text: string) =>
    host.client.call('setCell', { ...at(...steps), row, column, text });
  await edit(['s', 'm'], 0, 1, '-.5');
  await edit(['a'], 0, 0, '3');
  await expect(edit(['a'], 1, 0, 'exit(1)')).rejects.toThrow('is not a number');
  expect(await host.printed('print(sum(s.m), " ", sum(old), " ", type(a[1]))')).toBe(
    '0.5000 3 float',
  );
});

test('renaming, removing and clearing give built-ins back', async () => {
  await host.printed('pi = 3; sum = 1; x = 2; uselib("std/nn")');
  const rename = (key: string, name: string) =>
    host.client.call('renameVariable', { language, key, name });
  await expect(rename('x', 'pi')).rejects.toThrow('already defined');
  await expect(rename('x', 'end')).rejects.toThrow('not a valid name');
  await rename('pi', 'three');
  expect(await host.printed('print(three, " ", pi)')).toBe('3 3.1416');
  await host.client.call('clearWorkspace', { language });
  expect(await listed()).toEqual([]);
  expect(await host.printed('uselib("std/nn"); print(sum([2]), nn::mse)')).toBe('2nn::mse');
});

test('a saved workspace loads into an empty one, and what was left out is named', async () => {
  const folder = temporaryFolder();
  const file = { language, path: path.join(folder, 'workspace.unlab') };
  await host.printed('a = .[[1, 2].]; b = a; function f(); end; s = {g: f}; module m; end');
  const skipped = await host.client.call('saveWorkspace', file);
  expect(skipped.map(({ name }) => name).sort()).toEqual(['f', 'm', 's']);
  await host.client.call('clearWorkspace', { language });
  expect(await host.client.call('loadWorkspace', file)).toEqual(['a', 'b']);
  expect(await host.printed('push(a, 0); print(length(b), sum(b[1]))')).toBe('23');
  fs.rmSync(folder, { recursive: true });
});

test('completion and hover see live fields, modules and documentation', async () => {
  await host.printed('net = {W1: ones(2, 3)}\nmodule m\n%% Doubles.\nfunction twice(x); end\nend');
  const complete = (name: string) => host.client.call('complete', { language, name });
  expect(await complete('net.')).toEqual([{ label: 'W1', kind: 'field', detail: 'matrix 2x3' }]);
  expect(await complete('m::t')).toEqual([
    { label: 'twice', kind: 'function', detail: 'twice(x)' },
  ]);
  const labels = (await complete('')).map(({ label }) => label);
  expect(labels).toEqual(expect.arrayContaining(['net', 'm', 'while', 'println', 'relu']));
  expect(await host.client.call('nameInfo', { language, name: 'm::twice' })).toMatchObject({
    help: { text: 'Doubles.' },
    place: { line: 4, column: 10 },
  });
});

test('cells are answered in the middle of the statistics of a large matrix', async () => {
  await host.printed('M = colvector(1 to 4000) * rowvector(1 to 4000)');
  const answered: string[] = [];
  const window = { row: 3999, column: 3999, rows: 1, columns: 1 };
  const [statistics, cells] = await Promise.all([
    host.client.call('statistics', at('M')).finally(() => answered.push('statistics')),
    host.client.call('cells', { ...at('M'), ...window }).finally(() => answered.push('cells')),
  ]);
  expect(answered).toEqual(['cells', 'statistics']);
  expect([statistics.min, statistics.max, cells]).toEqual([1, 16e6, [[16e6]]]);
});

test('clock() computes what is pending, which would else count as the time of later code', async () => {
  const liveBytes = async () => (await host.client.call('status', {})).engine.liveBytes;
  await host.printed('M = tanh(ones(100, 100))');
  expect(await liveBytes()).toBe(0);
  await host.printed('t = clock()');
  expect(await liveBytes()).toBe(40_000);
});
