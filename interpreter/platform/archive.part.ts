import crc32 from 'crc-32';
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { Parser, type ReadEntry } from 'tar';
import createBunzip from 'unbzip2-stream';
import { XzReadableStream } from 'xz-decompress';
import yauzl from 'yauzl';
import { ConfinedFolder, tooLarge, type UnpackLimits } from './confined-folder';
import { messageOf } from '../base/errors';

const UNPACK_LIMITS: UnpackLimits = { bytes: 2 ** 30, entries: 100_000 };

const { S_IFMT, S_IFLNK } = fs.constants;
const LONGEST_LINK = 4096;
/** What tar may spend on headers, long names and padding, with the most entries allowed. */
const TAR_OVERHEAD = UNPACK_LIMITS.entries * 2048;

type Format = 'zip' | 'gzip' | 'bzip2' | 'xz' | 'tar';
type Consumer = (chunk: Uint8Array) => void;

export async function sha256Of(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of fs.createReadStream(file)) hash.update(chunk);
  return hash.digest('hex');
}

/** Unpacks a zip or tar archive into a new folder. `label` is what errors call it. */
export async function unpack(
  file: string,
  destination: string,
  label = file,
  limits = UNPACK_LIMITS,
): Promise<void> {
  const folder = new ConfinedFolder(destination, limits);
  try {
    const format = formatOf(file);
    if (format === 'zip') await unpackZip(file, folder);
    else await unpackTar(file, format, folder, limits);
    folder.finish();
  } catch (error) {
    throw new Error(`cannot unpack ${label}: ${messageOf(error)}`, { cause: error });
  } finally {
    folder.close();
  }
}

/** By content, which agrees with every truthful suffix and also serves addresses without one. */
function formatOf(file: string): Format {
  const head = Buffer.alloc(262);
  const descriptor = fs.openSync(file, 'r');
  try {
    fs.readSync(descriptor, head);
  } finally {
    fs.closeSync(descriptor);
  }
  const start = head.toString('latin1');
  if (start.endsWith('ustar')) return 'tar';
  if (start.startsWith('PK')) return 'zip';
  if (start.startsWith('\x1f\x8b')) return 'gzip';
  if (start.startsWith('BZh')) return 'bzip2';
  return start.startsWith('\xfd7zXZ') ? 'xz' : 'tar';
}

async function unpackZip(file: string, folder: ConfinedFolder): Promise<void> {
  const zip = await yauzl.openPromise(file);
  for await (const entry of zip.eachEntry()) {
    const { fileNameRaw, uncompressedSize } = entry;
    // The zip programs of Linux and macOS write UTF-8 names without saying so.
    const fileName = isUtf8(fileNameRaw) ? fileNameRaw.toString() : entry.fileName;
    const mode = entry.externalFileAttributes >>> 16;
    if (entry.fileName.endsWith('/')) {
      folder.addFolder(fileName);
    } else if ((mode & S_IFMT) === S_IFLNK && uncompressedSize <= LONGEST_LINK) {
      folder.addSymbolicLink(fileName, await text(await zip.openReadStreamPromise(entry)));
    } else {
      // yauzl stops an entry that outgrows its stated size, but does not check its contents.
      folder.startFile(fileName, mode & 0o777 || 0o644, uncompressedSize);
      let checksum = 0;
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        checksum = crc32.buf(chunk, checksum);
        folder.write(chunk);
      }
      if (checksum >>> 0 !== entry.crc32) throw new Error(`the entry ${fileName} is damaged`);
    }
  }
}

async function unpackTar(
  file: string,
  format: Format,
  folder: ConfinedFolder,
  limits: UnpackLimits,
): Promise<void> {
  let isComplete = false;
  let bytesLeft = limits.bytes + TAR_OVERHEAD;
  // The parser works within `write`, so its errors and those of its listeners are thrown there.
  const parser = new Parser({ strict: true, onReadEntry: (entry) => addTarEntry(entry, folder) });
  parser.on('eof', () => (isComplete = true));
  parser.on('error', (error: Error) => {
    throw new Error(`it is damaged, or neither zip nor tar (${error.message})`);
  });
  await decompress(file, format, (chunk) => {
    bytesLeft -= chunk.length;
    if (bytesLeft < 0) throw tooLarge(limits);
    if (!isComplete) parser.write(Buffer.from(chunk));
  });
  if (!isComplete) throw new Error('it is cut short, or neither zip nor tar');
}

function addTarEntry(entry: ReadEntry, folder: ConfinedFolder): void {
  const { type, path: name, linkpath = '' } = entry;
  if (type === 'File' || type === 'OldFile' || type === 'ContiguousFile') {
    folder.startFile(name, entry.mode ?? 0o644, entry.size);
    entry.on('data', (chunk) => folder.write(chunk));
  } else if (type === 'Directory') folder.addFolder(name);
  else if (type === 'SymbolicLink') folder.addSymbolicLink(name, linkpath);
  else if (type === 'Link') folder.addHardLink(name, linkpath);
  else throw new Error(`the entry ${name} is no file, folder or link`);
  entry.resume();
}

async function decompress(file: string, format: Format, consume: Consumer): Promise<void> {
  const input = fs.createReadStream(file);
  const drain = async (chunks: AsyncIterable<Uint8Array>): Promise<void> => {
    for await (const chunk of chunks) consume(chunk);
  };
  try {
    // `pipeline` passes a failure to read on to its last stream, where `drain` meets it.
    if (format === 'gzip') await drain(pipeline(input, createGunzip(), () => {}));
    else if (format === 'bzip2') await bunzip(input, consume);
    else if (format === 'xz') await unxz(input, consume);
    else await drain(input);
  } finally {
    input.destroy();
  }
}

/** This decoder knows no back-pressure, so each block is consumed the moment that it is ready. */
async function bunzip(input: Readable, consume: Consumer): Promise<void> {
  const decoder = createBunzip();
  decoder.on('data', consume);
  decoder.on('error', (error: Error) => {
    throw error;
  });
  for await (const chunk of input) decoder.write(chunk);
  decoder.end();
}

async function unxz(input: Readable, consume: Consumer): Promise<void> {
  const reader = new XzReadableStream(Readable.toWeb(input) as ReadableStream).getReader();
  try {
    for (let next; !(next = await reader.read()).done;) consume(next.value);
  } catch (error) {
    // Decoders share one lock, which an abandoned stream would keep.
    await reader.cancel().catch(() => {});
    throw error;
  }
}
