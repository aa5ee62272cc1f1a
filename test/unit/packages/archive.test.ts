import fc from 'fast-check';
import { zipSync } from 'fflate';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Header, type HeaderData } from 'tar';
import { describe, expect, test, vi } from 'vitest';
import { unpack } from '../../../interpreter/platform/archive.part';
import { readFiles, temporaryFolder } from './support';

const PACKERS: Record<string, string[]> = {
  zip: ['zip', '-qry'],
  tar: ['tar', '-cf'],
  'tar.gz': ['tar', '-czf'],
  'tar.bz2': ['tar', '-cjf'],
  'tar.xz': ['tar', '-cJf'],
};

function pack(source: string, suffix: string): string {
  const archive = path.join(temporaryFolder(), `a.${suffix}`);
  const [command, flags] = PACKERS[suffix];
  execFileSync(command, [flags, archive, '.'], { cwd: source });
  return archive;
}

/** A tar archive of empty entries that no packer would write. */
function handMadeTar(...entries: HeaderData[]): Buffer {
  const blocks = entries.map((entry) => {
    const header = new Header({ type: 'File', mode: 0o644, size: 0, ...entry });
    header.encode();
    return header.block!;
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

const link = (name: string, linkpath: string): HeaderData => ({
  path: name,
  type: 'SymbolicLink',
  linkpath,
});

describe.each(Object.keys(PACKERS))('%s', (suffix) => {
  const files = {
    'bin/run': 'x',
    [`lib/żółć/${'long'.repeat(40)}.un`]: Array.from({ length: 40_000 }, (_, i) => i * i).join(),
    empty: '',
  };

  test('unpacks with modes and inner links', async () => {
    const source = temporaryFolder(files);
    fs.chmodSync(path.join(source, 'bin/run'), 0o4755);
    fs.symlinkSync('../empty', path.join(source, 'bin/link'));
    const target = temporaryFolder();
    await unpack(pack(source, suffix), target);
    expect(Object.keys(readFiles(target))).toEqual(Object.keys(files).sort());
    expect(isDeepStrictEqual(readFiles(target), files)).toBe(true);
    expect(fs.statSync(path.join(target, 'bin/run')).mode & 0o7777).toBe(0o755);
    expect(fs.readlinkSync(path.join(target, 'bin/link'))).toBe('../empty');
  });

  test('is refused past either limit', async () => {
    const archive = pack(temporaryFolder({ a: Buffer.alloc(2 ** 21), b: '', c: '' }), suffix);
    const attempt = (bytes: number, entries: number) =>
      unpack(archive, temporaryFolder(), 'a', { bytes, entries });
    await expect(attempt(2 ** 21 - 1, 9)).rejects.toThrow('more than the limit of 2.0 MiB');
    await expect(attempt(2 ** 21, 2)).rejects.toThrow('more than the limit of 2 entries');
    await attempt(2 ** 21, 4);
  });

  test('is refused when cut short', async () => {
    const archive = pack(temporaryFolder(files), suffix);
    for (const share of [0.9, 0.5, 0.1, 0]) {
      fs.truncateSync(archive, Math.floor(fs.statSync(archive).size * share));
      await expect(unpack(archive, temporaryFolder())).rejects.toThrow(`cannot unpack ${archive}`);
    }
  });

  test('never unpacks damaged contents as if they were whole', async () => {
    const small = { file: 'some text '.repeat(50) };
    const archive = pack(temporaryFolder(small), suffix);
    const bytes = fs.readFileSync(archive);
    const damage = fc.tuple(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }));
    for (const [at, mask] of fc.sample(damage, { seed: 6, numRuns: 25 })) {
      fs.writeFileSync(archive, Buffer.from(bytes).fill(bytes[at] ^ mask, at, at + 1));
      const target = temporaryFolder();
      const refusal = await unpack(archive, target).catch((error: Error) => error.message);
      if (refusal) expect(refusal).toContain('cannot unpack');
      // Plain tar has no checksum of its contents, and zip none of its names.
      else if (suffix !== 'tar') expect(Object.values(readFiles(target))).toEqual([small.file]);
    }
  });
});

test.each<[string, (outside: string) => Uint8Array]>([
  ['a parent path', () => handMadeTar({ path: 'a/../../escaped' })],
  ['a parent path with backslashes', () => handMadeTar({ path: '..\\escaped' })],
  ['an absolute path', (outside) => handMadeTar({ path: `${outside}/escaped` })],
  ['a link upward', () => handMadeTar(link('a/b', '../..'))],
  ['an absolute link', (outside) => handMadeTar(link('a', outside))],
  ['a file through a link', () => handMadeTar(link('a', '..'), { path: 'a/escaped' })],
  ['links that leave only together', () => handMadeTar(link('a', '.'), link('b', 'a/..'))],
  ['a loop of links', () => handMadeTar(link('a', 'b'), link('b', 'a'))],
  ['a hard link', () => handMadeTar({ path: 'a', type: 'Link', linkpath: '../archive' })],
  ['a device', () => handMadeTar({ path: 'a', type: 'FIFO' })],
  ['a parent path in a zip', () => zipSync({ '../escaped': new Uint8Array(1) })],
  [
    'a link upward in a zip',
    () => zipSync({ a: [Buffer.from('..'), { os: 3, attrs: 0o120777 << 16 }] }),
  ],
])('an archive with %s is refused', async (_, make) => {
  const outside = temporaryFolder();
  fs.writeFileSync(path.join(outside, 'archive'), make(outside));
  await expect(unpack(path.join(outside, 'archive'), path.join(outside, 'in'))).rejects.toThrow(
    /leads out of|loop|no file, folder or link|invalid relative path/,
  );
  expect(Object.keys(readFiles(outside)).filter((name) => !name.startsWith('in/'))).toEqual([
    'archive',
  ]);
});

test('an entry that announces more than 1 GiB is refused unread', async () => {
  const folder = temporaryFolder({ archive: handMadeTar({ path: 'a', size: 2 ** 30 + 1 }) });
  await expect(unpack(`${folder}/archive`, `${folder}/in`)).rejects.toThrow('limit of 1024.0 MiB');
});

test('where symbolic links are forbidden, a link to a file becomes a copy', async () => {
  const source = temporaryFolder({ 'docs/README.md': 'text' });
  const links = { 'README.md': 'manual/README.md', manual: 'docs', dangling: 'nowhere' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${source}/${name}`);
  const [archive, target] = [pack(source, 'tar'), temporaryFolder()];
  // As Windows treats an ordinary user.
  const { symlinkSync } = fs;
  const spy = vi.spyOn(fs, 'symlinkSync').mockImplementation((to, from, type) => {
    if (type !== 'junction') throw Object.assign(new Error('not permitted'), { code: 'EPERM' });
    symlinkSync(to, from);
  });
  await unpack(archive, target).finally(() => spy.mockRestore());
  expect(fs.lstatSync(`${target}/README.md`).isFile()).toBe(true);
  for (const name of ['README.md', 'manual/README.md']) {
    expect(fs.readFileSync(`${target}/${name}`, 'utf8')).toBe('text');
  }
});
