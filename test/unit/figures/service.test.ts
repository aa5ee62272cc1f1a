import { expect, test } from 'vitest';
import { decodeInHelper, encodeForHelper } from '../../../interpreter/figures/helper-wire';
import { joinParcels, sendInParcels } from '../../../interpreter/figures/parcels';
import { windowTitle } from '../../../interpreter/figures/protocol';
import { FigureService, MAX_WINDOWS } from '../../../interpreter/figures/service';
import { plotOf } from './support';

const size = { width: 640, height: 480 };
const settle = () => new Promise(setImmediate);

/** A service whose windows say only what the test makes them say. */
function serviceWithWindows() {
  const windows: any[] = [];
  const service = new FigureService({
    async openWindow(spec) {
      const window: any = { received: [], spec };
      windows.push(window);
      return {
        send: (message) => window.received.push(message),
        onMessage: (listener) => (window.say = listener),
        onClose: (listener) => (window.close = listener),
        close() {},
      };
    },
  });
  const show = (title: string, id?: number, script?: string) =>
    service.handle({ type: 'show', figure: { ...plotOf([], []), title }, size, id, script });
  return { service, windows, show };
}

test('a window gets only the newest figure, and only when it is ready', async () => {
  const { windows, show } = serviceWithWindows();
  const { id } = show('first');
  await settle();
  const titles = () => windows[0].received.map((message: any) => message.figure.title);
  windows[0].say({ type: 'ready' });
  for (let i = 1; i <= 1000; i++) expect(show(`${i}`, id)).toMatchObject({ id, isOpen: true });
  for (const rubbish of [null, 7, { type: 'other' }]) windows[0].say(rubbish);
  expect(titles()).toEqual(['first']);
  windows[0].say({ type: 'ready' });
  windows[0].say({ type: 'ready' });
  expect(titles()).toEqual(['first', '1000']);
  expect(windows).toHaveLength(1);
});

test('at the end of a run a window that is resting gets the last figure at once', async () => {
  const { service, windows, show } = serviceWithWindows();
  const { id } = show('first');
  await settle();
  const titles = () => windows[0].received.map((message: any) => message.figure.title);
  service.runEnded('finished');
  expect(titles()).toEqual([]);
  windows[0].say({ type: 'ready' });
  show('last', id);
  service.runEnded('finished');
  service.runEnded('finished');
  expect(titles()).toEqual(['first', 'last']);
});

test('large arrays travel apart from their figure, each once, and it arrives whole', () => {
  const large = new Float32Array(100_000).fill(2);
  const series = [
    { x: large, y: large },
    { x: Float64Array.of(1), y: Float64Array.from(large) },
  ];
  const message: any = { type: 'figure', figure: { title: undefined, panels: [null, { series }] } };
  const [parts, received]: any[][] = [[], []];
  sendInParcels(message, (part) => parts.push(part));
  expect(parts.map(({ type }) => type)).toEqual(['parcel', 'parcel', 'figure']);
  [...parts, { type: 'close' }].forEach(joinParcels((whole) => received.push(whole)));
  const [first, second] = received[0].figure.panels[1].series;
  expect([first.x === large, first.y === large, second.y === series[1].y]).toEqual([
    true,
    true,
    true,
  ]);
  expect([received[0].figure.panels[0], second.x, received[1]]).toEqual([
    null,
    Float64Array.of(1),
    { type: 'close' },
  ]);
});

test('a window that the user closed does not come back', async () => {
  const { windows, show } = serviceWithWindows();
  const { id } = show('a');
  await settle();
  windows[0].close();
  expect(show('b', id).isOpen).toBe(false);
  expect(windows).toHaveLength(1);
});

test('a window is closed even if it had not opened yet', async () => {
  const { service, windows, show } = serviceWithWindows();
  service.handle({ type: 'close', id: show('a').id });
  await settle();
  expect(windows[0].received).toEqual([{ type: 'close' }]);
});

test("a script's next run has the windows of its last, each at its own turn", async () => {
  const { service, windows, show } = serviceWithWindows();
  const run = (script: string | undefined, count: number) => {
    const ids = Array.from({ length: count }, () => show('a', undefined, script).id);
    service.runEnded('done');
    return ids;
  };
  expect([run('a.un', 2), run('b.un', 1), run(undefined, 1)]).toEqual([[1, 2], [3], [4]]);
  await settle();
  expect([run('a.un', 3), run('a.un', 1), run(undefined, 1)]).toEqual([[1, 2, 5], [1], [6]]);
  expect(windows[1].received).toEqual([{ type: 'restart' }]);
  windows[0].close();
  expect(run('a.un', 2)).toEqual([7, 2]);
  expect(windows.at(-1).spec).toMatchObject({ id: 7, successorOf: 1 });
  // A window that the script still redraws by its identifier is not given to another figure.
  show('kept', 7, 'a.un');
  expect(run('a.un', 1)).toEqual([2]);
});

test('a window that moves is opened again, and gets the figure again', async () => {
  const { windows, show } = serviceWithWindows();
  const { id } = show('a');
  await settle();
  windows[0].say({ type: 'ready' });
  windows[0].say({ type: 'move' });
  windows[0].close();
  await settle();
  windows[1].say({ type: 'ready' });
  expect(windows[1]).toMatchObject({ spec: { id }, received: [{ figure: { title: 'a' } }] });
  expect(show('b', id).isOpen).toBe(true);
});

test('past the limit, figures get an identifier and one warning but no window', () => {
  const { windows, show } = serviceWithWindows();
  const replies = Array.from({ length: MAX_WINDOWS + 5 }, () => show('a'));
  expect(windows).toHaveLength(MAX_WINDOWS);
  expect(replies.every((reply) => reply.isOpen)).toBe(true);
  expect(replies.filter((reply) => reply.warning)).toHaveLength(1);
});

test('an identifier stays good when its window cannot be opened', async () => {
  const service = new FigureService({ openWindow: () => Promise.reject(new Error('no Electron')) });
  const request = { type: 'show', figure: plotOf([], []), size } as const;
  const { id } = service.handle(request);
  await settle();
  expect(service.handle({ ...request, id })).toEqual({
    id,
    isOpen: true,
    warning: 'figures get no windows: no Electron',
  });
});

test('figures reach the helper unchanged', () => {
  const figure = plotOf([NaN, -0, Infinity], [], {
    y: new Float64Array([9, 0.1, 1e300, 3]).subarray(1),
  });
  const message = { type: 'message', id: 1, message: { type: 'figure', figure } } as const;
  expect(decodeInHelper(encodeForHelper(message))).toEqual(message);
});

test("a window's title is one short line that starts with its identifier", () => {
  expect(windowTitle({ id: 2, kind: 'figure', title: 'a\n\u001b]0;\u202eb' })).toBe(
    'Figure 2: a  ]0; b',
  );
  expect(windowTitle({ id: 3, kind: 'monitor', title: '😀'.repeat(500) })).toBe(
    `Monitor 3: ${'😀'.repeat(79)}…`,
  );
});
