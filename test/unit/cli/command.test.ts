import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { CLI, isolatedEnvironment, runCommand, temporaryFolder } from '../../support/unlab';

let folder: string;
beforeEach(() => void (folder = temporaryFolder()));
afterEach(() => fs.rmSync(folder, { recursive: true }));

const showing = (expression: string) => ({ files: { 's.un': `print(${expression})` }, folder });

test.each([
  [['s.un', '-p', 'z'], '.[ z .]'],
  [['--', 's.un', '-p', 'z'], '.[ -p z .]'],
  [['s.un', '--', '-p', 'z'], '.[ -p z .]'],
  [['-np', 's.un', '-', ''], '.[ -  .]'],
])('%j gives the script %s', async (words, args) => {
  expect((await runCommand(words, showing('args()'))).stdout).toBe(args);
});

test('search paths come from flags, then variables, then the home', async () => {
  const paths = async (words: string[], env = {}) =>
    (await runCommand([...words, 's.un'], { ...showing('libpath(), " ", docpath()'), env })).stdout;
  expect(await paths(['-l', 'A', '-l', 'B', '-L', 'C', '-H', 'h'])).toBe('B:A:C h/doc');
  expect(await paths(['-dX'], { UNLAB_GPU_LIB_PATH: 'L', UNLAB_GPU_DOC_PATH: 'D' })).toBe('L X:D');
  expect(await paths([], { HOME: '/u', UNLAB_GPU_HOME: 'rel' })).toBe('/u/rel/lib /u/rel/doc');
});

test.each([[['--nope']], [['s.un', '-x']], [['--backend', 'cuda']], [['-H']], [['--language=c']]])(
  '%j is bad usage',
  async (words) => {
    expect(await runCommand(words)).toMatchObject({ status: 2, stdout: '' });
  },
);

test('the version under the original name is exactly the original line', async () => {
  fs.symlinkSync(CLI, path.join(folder, 'unlab-gpu'));
  const child = spawn(path.join(folder, 'unlab-gpu'), ['-V']);
  expect(String((await once(child.stdout, 'data'))[0])).toBe('unlab-gpu 0.1.1\n');
});

test('a missing script is named', async () => {
  expect(await runCommand(['gone.un'])).toMatchObject({
    status: 1,
    stderr: 'error: cannot read gone.un: no such file or directory\n',
  });
});

test.each([
  ['a byte order mark', Buffer.from('\ufeff# é\nprint("é")\n')],
  ['UTF-16', Buffer.from('\ufeff# é\r\nprint("é")\r\n', 'utf16le')],
  ['Windows-1252', Buffer.from('# é\r\nprint("é")\r\n', 'latin1')],
  ['old Mac line ends', Buffer.from('# é\rprint("é")\r')],
])('a script saved with %s runs', async (_how, bytes) => {
  const result = await runCommand(['s.un'], { files: { 's.un': bytes } });
  expect(result).toEqual({ stdout: 'é', stderr: '', status: 0 });
});

test('an old backend.toml does no harm', async () => {
  const files = { 's.un': 'print(sum([1, 2]))', '.home/backend.toml': 'backend = "CUDA"\n=' };
  expect(await runCommand(['s.un'], { files })).toEqual({ stdout: '3', stderr: '', status: 0 });
});

test('--profile reports on standard error', async () => {
  const files = { 's.un': 'function f(); 1; end\nfor i in 1 to 5; f(); end\nprint("out")' };
  const { stdout, stderr } = await runCommand(['--profile', 's.un'], { files });
  expect(stdout).toBe('out');
  expect(stderr).toMatch(/ 5 {2}f \(s\.un:1\)/);
});

test('readline gives an error value for bad UTF-8, and goes on', async () => {
  const options = showing('readline(), errorkind(readline()), readline(), "|", readline()');
  const stdin = Buffer.from('a\r\n\xff\nb', 'latin1');
  expect((await runCommand(['s.un'], { ...options, stdin })).stdout).toBe('a\r\niob|');
});

test('matrices work under a limit on addresses, and the streams stay', () => {
  const source = 'print(readline(), sum(ones(300, 300) * ones(300, 300)), args()); exit(3)';
  fs.writeFileSync(path.join(folder, 's.un'), source);
  const command = ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', process.execPath, CLI, 's.un', 'ż'];
  const options = { cwd: folder, env: isolatedEnvironment(folder), input: 'sum ' };
  expect(spawnSync('sh', command, { ...options, encoding: 'utf8' })).toMatchObject({
    stdout: 'sum 27000000.[ ż .]',
    stderr: '',
    status: 3,
  });
});

test('under that limit, a machine of 64 cores starts no more threads than fit', () => {
  const source = 'A = ones(1024, 1024); for i in 1 to 3; print(sum(tanh(A * A + i)), " "); end';
  fs.writeFileSync(path.join(folder, 's.un'), source);
  fs.writeFileSync(path.join(folder, 'cores.js'), 'require("os").availableParallelism = () => 64');
  const node = [process.execPath, '-r', './cores.js', CLI, 's.un'];
  const command = ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...node];
  const options = { cwd: folder, env: isolatedEnvironment(folder), encoding: 'utf8' } as const;
  expect(spawnSync('sh', command, options)).toMatchObject({
    stdout: '1048576 '.repeat(3),
    stderr: '',
  });
});

test('under that limit, the trials of a sweep have matrices too', () => {
  fs.writeFileSync(path.join(folder, 's.un'), 'print(sum(ones(300, 300) * ones(300, 300)))');
  const sweep = [process.execPath, CLI, 'sweep', 'run', 's.un', '--out', 'limited'];
  const command = ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...sweep];
  expect(spawnSync('sh', command, { cwd: folder, env: isolatedEnvironment(folder) }).status).toBe(
    0,
  );
  const output = path.join(folder, 'limited/trials/0001/output.txt');
  expect(fs.readFileSync(output, 'utf8')).toContain('27000000');
});

test('a script called like a newer command still runs, and a folder does not hide it', async () => {
  const files = { doctor: 'print("mine")', pkg: 'print("mine")', 'sweep/results.csv': '' };
  expect((await runCommand(['doctor'], { files, folder })).stdout).toBe('mine');
  for (const name of ['pkg', 'sweep']) {
    expect((await runCommand([name, '--help'], { folder })).stdout).toContain(`unlab ${name}`);
  }
});

describe('a running script', () => {
  function start(source: string, ...flags: string[]) {
    fs.writeFileSync(path.join(folder, 's.un'), source);
    const env = isolatedEnvironment(folder);
    return spawn(process.execPath, [CLI, ...flags, 's.un'], { cwd: folder, env });
  }

  test.each([
    [[], [1, null]],
    [['-n'], [null, 'SIGINT']],
  ])('with %j ends on Ctrl-C as %j', async (flags, ending) => {
    const child = start('println("go"); while true; end', ...flags);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual(ending);
  });

  test('ends quietly when its reader goes away', async () => {
    const child = start('while true; println("y"); end');
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    await once(child.stdout, 'data');
    child.stdout.destroy();
    await once(child, 'close');
    expect(stderr).toBe('');
  });
});

describe('the REPL', () => {
  test('through a pipe echoes nothing, and carries on after errors', async () => {
    const stdin = [
      '1 + 1',
      'module m',
      '  oops',
      'end',
      'module m; x = readline(); end',
      'typed',
      'y = 1 +',
      'print(m::x, "\\\\")',
      'exit(4)',
    ].join('\n');
    const { stdout, stderr, status } = await runCommand([], { stdin, folder });
    expect({ stdout, status }).toEqual({ stdout: 'typed\n\\', status: 4 });
    expect(stderr.match(/\(stdin\):\d+/g)).toEqual(['(stdin):3', '(stdin):6']);
    const history = fs.readFileSync(path.join(folder, '.home', 'history.txt'), 'utf8');
    expect(history).toMatch(/^#V2\n1 \+ 1\nmodule m\n[^]*"\\\\\\\\"\)\nexit\(4\)\n$/);
  });

  test('on a terminal has prompts, values, completion, history, paste and Ctrl-C', async () => {
    const env = { ...isolatedEnvironment(folder), TERM: 'xterm' };
    const command = `exec "${process.execPath}" "${CLI}"`;
    const child = spawn('script', ['-qefc', command, '/dev/null'], { cwd: folder, env });
    let screen = '';
    child.stdout.on('data', (text) => (screen += text));
    const type = async (keys: string, expected: RegExp) => {
      screen = '';
      child.stdin.write(keys);
      await expect.poll(() => screen, { timeout: 30_000 }).toMatch(expected);
    };
    await type('', /unlab-gpu:1> /);
    await type('weights = 6 * 7\r', /unlab-gpu:2> /);
    await type('weig', /weig/);
    await type('\t', /hts/);
    await type('\r', /42\r\n[^]*unlab-gpu:3> /);
    await type('if true\rweights = 5\rend\rweights\r', /> end[^]*\n5\r\n[^]*unlab-gpu:7> /);
    await type('println("go"); while true; end\r', /\ngo/);
    await type('\x03', /interrupted[^]*unlab-gpu:8> /);
    await type('junk\x03', /\^C[^]*unlab-gpu:8> /);
    await type('\x1b[A\x1b[A\r', /\n5\r\n[^]*unlab-gpu:9> /);
    child.stdin.write('\x04');
    expect((await once(child, 'exit'))[0]).toBe(0);
  });
});
