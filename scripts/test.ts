// `npm test`: vitest, then Playwright, then one line with the total.
// `npm test -- unit|e2e [ARGS]` runs one of the two, and passes it the arguments.
// `npm test -- long` runs the files that `npm test` leaves out.
import fs from 'node:fs';
import path from 'node:path';
import { productFolder } from '../interpreter/base/parts';
import { exitWith, PEER_PACKAGES, prepareMachine, runNode } from './machine';

const TEST_PACKAGES = [
  ...PEER_PACKAGES,
  'bsdutils',
  'bzip2',
  'fonts-dejavu-core',
  'git',
  'octave',
  'python3-hdf5storage',
  'python3-onnx',
  'python3-torch',
  'poppler-utils',
  'xdotool',
  'xz-utils',
  'zip',
];

/** Each takes most of a minute, or more. */
const LONG_TESTS = [
  'test/unit/packages/interruption.test.ts',
  'test/unit/strain/command.test.ts',
  'test/unit/strain/huge.test.ts',
  'test/unit/strain/memory.test.ts',
  'test/unit/strain/sessions.test.ts',
  'test/unit/training/examples.test.ts',
  'test/unit/training/layers.test.ts',
  'test/unit/training/nn.test.ts',
];

interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

interface Runner {
  run(args: string[], reportFile: string): Promise<number>;
  count(report: string): Tally;
}

const RUNNERS: Record<string, Runner> = {
  unit: {
    run: (args, reportFile) =>
      runNode(
        'node_modules/vitest/vitest.mjs',
        'run',
        '--reporter=default',
        '--reporter=json',
        `--outputFile.json=${reportFile}`,
        ...args,
      ),
    count(report) {
      const { numPassedTests: passed, numFailedTests: failed, numTotalTests } = JSON.parse(report);
      return { passed, failed, skipped: numTotalTests - passed - failed };
    },
  },
  e2e: {
    run(args, reportFile) {
      process.env.PLAYWRIGHT_JSON_OUTPUT_FILE = reportFile;
      const playwright = 'node_modules/@playwright/test/cli.js';
      return runNode(playwright, 'test', '--reporter=list,json', ...args);
    },
    count(report) {
      const { expected, unexpected, flaky, skipped } = JSON.parse(report).stats;
      return { passed: expected, failed: unexpected + flaky, skipped };
    },
  },
};

function chooseRuns([choice, ...args]: string[]): Record<string, string[]> {
  if (choice === undefined) return { unit: LONG_TESTS.map((file) => `--exclude=${file}`), e2e: [] };
  if (choice === 'long') return { unit: [...LONG_TESTS, ...args] };
  if (Object.hasOwn(RUNNERS, choice)) return { [choice]: args };
  throw new Error('Usage: npm test [-- unit|e2e|long [arguments of vitest or Playwright]]');
}

async function main(words: string[]): Promise<number> {
  const runs = chooseRuns(words);
  await prepareMachine(TEST_PACKAGES);
  const total: Tally = { passed: 0, failed: 0, skipped: 0 };
  for (const [name, args] of Object.entries(runs)) {
    const reportFile = path.join(productFolder, 'test-results', `${name}.json`);
    fs.rmSync(reportFile, { force: true });
    const status = await RUNNERS[name].run(args, reportFile);
    if (status > 128) return status;
    const { passed, failed, skipped } = fs.existsSync(reportFile)
      ? RUNNERS[name].count(fs.readFileSync(reportFile, 'utf8'))
      : { passed: 0, failed: 1, skipped: 0 };
    total.passed += passed;
    // A runner also fails outside any test, such as on a file that does not load.
    total.failed += status === 0 ? failed : Math.max(failed, 1);
    total.skipped += skipped;
  }
  const skipped = total.skipped > 0 ? `, ${total.skipped} skipped` : '';
  console.log(`\n${total.passed} passed, ${total.failed} failed${skipped}`);
  return total.failed > 0 || (process.env.CI && total.skipped > 0) ? 1 : 0;
}

exitWith(main(process.argv.slice(2)));
