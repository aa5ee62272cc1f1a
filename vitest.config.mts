import os from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

// These tests reach no server, and with this set, Node takes three times as long to start.
delete process.env.NODE_EXTRA_CA_CERTS;

/** These train networks or compile shaders. */
const SLOWEST_FIRST = [
  /training\/examples/,
  /conformance/,
  /unit\/(strain|training|library)\//,
  /./,
];

/** Vitest starts with the largest files, and a small but slow one would then run last, alone. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      SLOWEST_FIRST.findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    // It needs a compositor, which only `npm run test:platforms` installs.
    exclude: process.env.UNLAB_TEST_PLATFORMS ? [] : ['test/platforms/wayland.test.ts'],
    // Many tests start real processes, and a software GPU compiles slowly.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxConcurrency: 2,
    sequence: { sequencer: SlowestFirst },
    // By default a core is kept free, which on two cores doubles the time.
    maxWorkers: Math.min(os.availableParallelism(), 4),
  },
});
