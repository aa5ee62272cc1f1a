// Loops over numbers, arrays and single elements, each beside the same work in plain Python.
import { python, reported, unlab, workload } from './programs';
import type { Row } from './row';

function besidePython(name: string, script: string, ...args: string[]): Row {
  const twin = [workload('scalars/twins.py'), script, ...args];
  return {
    name: `scalars-${name}`,
    ours: () => reported(unlab(['--backend=cpu', workload(`scalars/${script}.un`), ...args])),
    peer: { name: 'Python', measure: () => reported(python(twin)) },
    target: { speed: 4 },
    samples: 5,
  };
}

export const SCALAR_ROWS: Row[] = [
  ...['spring', 'nested', 'bodies', 'distance', 'sorting'].map((name) => besidePython(name, name)),
  ...['product', 'paths', 'life', 'calls', 'field'].map((name) => besidePython(name, name)),
  besidePython('seidel-8', 'seidel', '8', '200000'),
  besidePython('seidel-100', 'seidel', '100', '800'),
  besidePython('seidel-1000', 'seidel', '1000', '8'),
];
