// `npm run test:cluster [-- ARGS of Playwright]`: the tests against a real Slurm and a real sshd.
// Both run in a network namespace of their own, where loopback is the only interface.
import { runChild } from '../interpreter/platform/child';
import { installPackages, notInstalled } from '../interpreter/platform/system-packages';
import { exitWith, prepareMachine } from './machine';

/** Installing these starts services on an ordinary machine. */
const SERVICE_PACKAGES = [
  'iproute2',
  'munge',
  'openssh-client',
  'openssh-server',
  'slurm-client',
  'slurmctld',
  'slurmd',
];

async function main(args: string[]): Promise<number> {
  if (process.platform !== 'linux' || process.getuid?.() !== 0) {
    throw new Error('These tests need Linux and root, for their namespaces. Use a container.');
  }
  const missing = notInstalled(SERVICE_PACKAGES);
  if (missing.length > 0 && !process.env.CI) {
    throw new Error(
      'These tests need packages that start services, so only CI installs them unasked:\n' +
        `  apt-get install --no-install-recommends ${missing.join(' ')}`,
    );
  }
  installPackages(missing);
  await prepareMachine([]);
  // Playwright sets FORCE_COLOR, and with both, every Node warns on standard error.
  delete process.env.NO_COLOR;
  // Every trial starts Node, which with this set takes three times as long.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const playwright = ['node_modules/@playwright/test/cli.js', 'test', '--config=test/cluster'];
  return runChild('bash', ['test/cluster/with-slurm', process.execPath, ...playwright, ...args]);
}

exitWith(main(process.argv.slice(2)));
