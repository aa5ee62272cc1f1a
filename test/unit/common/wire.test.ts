import fc from 'fast-check';
import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { WirePort } from '../../../interpreter/base/wire';

function receiver() {
  const input = new PassThrough();
  const [messages, otherLines]: unknown[][] = [[], []];
  const port = new WirePort(input, new PassThrough(), (line) => otherLines.push(line));
  port.onMessage((message) => messages.push(message));
  return { input, port, messages, otherLines };
}

test('any structured clone crosses, in any pieces, after whatever a login script prints', async () => {
  const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true };
  const value = fc.anything({ ...kinds, withTypedArray: true, stringUnit: 'binary' });
  const property = fc.asyncProperty(
    fc.array(value),
    fc.integer({ min: 1, max: 99 }),
    async (sent, size) => {
      const output = new PassThrough({ highWaterMark: 2 ** 24 });
      output.write('Welcome\nno line end');
      const sender = new WirePort(new PassThrough(), output);
      const slice = new Float32Array([1, 2, 3]).subarray(1);
      for (const each of [...sent, slice]) sender.send(each);
      const bytes: Buffer = output.read(output.readableLength);
      const { input, messages, otherLines } = receiver();
      for (let at = 0; at < bytes.length; at += size) input.write(bytes.subarray(at, at + size));
      await setImmediate();
      expect(messages).toEqual([...sent, new Float32Array([2, 3])]);
      expect(otherLines).toEqual(['Welcome', 'no line end']);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each(['{"torn', '["constructor","AAAA"]', '["Float64Array","AAAA"]'])(
  '%s closes the port',
  async (json) => {
    const { input, port, messages } = receiver();
    input.write(`@unlab ${json}\n@unlab 1\n`);
    await setImmediate();
    expect([port.fault, messages]).toEqual([expect.stringContaining('malformed'), []]);
  },
);
