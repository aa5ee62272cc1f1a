import { createRequire } from 'node:module';
import { writeFileAtomically } from '../../../base/atomic-file';
import { FormatError } from '../../../formats/format-error';
import { MAX_PIXELS } from '../../../formats/limits';
import type { FolderOptions } from '../../../formats/pictures/files';
import { pictureFormatOf, type Picture } from '../../../formats/pictures/types';
import type { PictureOptions } from '../../../formats/pictures/types';
import { Matrix, checkSize, fromData, readMatrix, transpose } from '../../../matrix';
import type { Runtime } from '../runtime/runtime';
import { Struct, type Value } from '../values/value';
import { ArgumentError, asMatrix, asSize, asString, wrongType } from './arguments';
import type { BuiltinGroup } from './builtin';
import { attempt, formats, perform, warn } from './support/io';
import { withTemporaries } from './support/matrices';
import { asBool, asStrings, oneOf, readOptions, type Converters } from './support/named-options';

const FIRST_REPORT_MS = 500;
const REDRAW_MS = 100;
/** A log cannot be redrawn, so it gets a line this often. */
const LOG_MS = 5000;

function asPictureSize(value: Value, name: string): [number, number] {
  const sizes = (Array.isArray(value) ? value : [value, value]).map((x) => asSize(x, name));
  const pixels = sizes[0] * sizes[1];
  if (sizes.length === 2 && pixels > 0 && pixels <= MAX_PIXELS) return [sizes[0], sizes[1]];
  throw new ArgumentError(
    `${name} must be an int or .[ height, width .], of 1 to ${MAX_PIXELS} pixels`,
  );
}

const asChannels = oneOf(1, 2, 3, 4);

const PICTURE_OPTIONS: Converters<PictureOptions> = {
  size: asPictureSize,
  fit: oneOf('stretch', 'crop'),
  channels: asChannels,
};

const FOLDER_OPTIONS: Converters<FolderOptions & { progress?: boolean }> = {
  ...PICTURE_OPTIONS,
  classes: asStrings,
  skipdamaged: asBool,
  progress: asBool,
};

function asQuality(value: Value, name: string): number {
  const quality = asSize(value, name);
  if (quality < 1 || quality > 100) throw new ArgumentError(`${name} must be from 1 to 100`);
  return quality;
}

function asPicture(image: Value): Picture {
  if (image instanceof Matrix) {
    return { channels: 1, height: image.rows, width: image.columns, data: readMatrix(image) };
  }
  if (!(image instanceof Struct)) {
    throw wrongType(image, 'image', 'a matrix, or { x; channels; height; width }');
  }
  const field = (name: string) => [image.get(name) ?? null, `image.${name}`] as const;
  const x = asMatrix(...field('x'));
  const channels = asChannels(...field('channels'));
  const [height, width] = [asSize(...field('height')), asSize(...field('width'))];
  if (x.rows * x.columns === channels * height * width) {
    return { channels, height, width, data: readMatrix(x) };
  }
  throw new ArgumentError(
    `image.x is ${x.rows}x${x.columns}, but one picture of ${channels} x ${height} x ${width} ` +
      `is a column of ${channels * height * width}`,
  );
}

/** Counts on standard error, once the work has proved slow. */
class Progress {
  private readonly redraws: boolean;
  private dueAt = Date.now() + FIRST_REPORT_MS;
  private isShown = false;

  constructor(private readonly runtime: Runtime) {
    // Loaded here, since it would add milliseconds to every start.
    const tty: typeof import('node:tty') = createRequire(__filename)('node:tty');
    this.redraws = runtime.host.options.surface === 'desktop' || tty.isatty(2);
  }

  report(done: number, total: number): void {
    if (Date.now() < this.dueAt && !(this.isShown && done === total)) return;
    const text = `Reading pictures: ${done} of ${total}`;
    this.runtime.host.write('stderr', this.redraws ? `\r${text}` : `${text}\n`);
    this.dueAt = Date.now() + (this.redraws ? REDRAW_MS : LOG_MS);
    this.isShown = true;
  }

  end(): void {
    if (this.isShown && this.redraws) this.runtime.host.write('stderr', '\n');
  }
}

/** A transpose moves nothing, and a batch of columns is then taken in long runs. */
function columnsOf(count: number, length: number, data: Float32Array): Matrix {
  checkSize(count, length);
  return withTemporaries((temporary) => transpose(temporary(fromData(count, length, data))));
}

function loadFolder(runtime: Runtime, folder: string, given: Value | undefined): Value {
  const options = readOptions(given, FOLDER_OPTIONS);
  const progress = options.progress === false ? undefined : new Progress(runtime);
  const report = (done: number, total: number) => progress?.report(done, total);
  let set;
  try {
    set = formats().readPictureFolder(folder, options, report, () => runtime.poll());
  } finally {
    progress?.end();
  }
  const { data, labels, warnings, ...fields } = set;
  warn(runtime, folder, warnings);
  const [count, kinds] = [set.files.length, set.classes.length];
  const x = columnsOf(count, data.length / count, data);
  if (kinds === 0) return Struct.of({ ...fields, x, y: null, labels: null });
  checkSize(count, kinds);
  const marks = new Float32Array(count * kinds);
  labels.forEach((label, i) => (marks[i * kinds + label - 1] = 1));
  const y = columnsOf(count, kinds, marks);
  return Struct.of({ ...fields, x, y, labels: fromData(1, count, Float32Array.from(labels)) });
}

export const pictures: BuiltinGroup = {
  category: 'Data files',
  scope: 'extension',
  functions: [
    {
      signatures: ['loadimage(path, [options])'],
      help: `Reads a PNG, JPEG, WebP or BMP picture, and gives \`{ x; channels; height; width }\`. \`x\` is a column
of numbers from 0 to 1, channel after channel and each row by row, as \`nn::image\` takes it. The picture
is turned upright as its EXIF data says. Bad content gives error \`image\`.

| Option | Meaning |
| --- | --- |
| \`size\` | an int or \`.[ height, width .]\` to resize to |
| \`fit\` | \`"stretch"\`, or \`"crop"\` to keep the proportions and cut off the sides |
| \`channels\` | 1 for grey, 3 for colour, 2 or 4 with alpha. Where alpha is taken away, white shows through |`,
      example: `saveimage("unlab-example.png", [0, 1; 1, 0])?
image = loadimage("unlab-example.png")?
println(reshape(image.x, image.height, image.width))`,
      run(p, given?: Value) {
        const file = asString(p, 'path');
        const options = readOptions(given, PICTURE_OPTIONS);
        const load = () => {
          const picture = formats().readPicture(file, options, () => this.poll());
          const { channels, height, width, data } = picture;
          return Struct.of({ x: fromData(data.length, 1, data), channels, height, width });
        };
        return attempt(file, load, 'image');
      },
    },
    {
      signatures: ['loadimages(folder, [options])'],
      help: `Reads the pictures in a folder that has a subfolder for each class. It gives \`x\` with a column for
each picture as from \`loadimage\`, the one-hot \`y\`, a row of class numbers \`labels\`, the names of the
\`classes\` and \`files\`, and \`channels\`, \`height\` and \`width\`. Without subfolders, \`y\` and \`labels\` are
\`none\`. Hidden files and those that are no pictures are passed over. A damaged picture gives error
\`image\`, which names it.

| Option | Meaning |
| --- | --- |
| \`size\`, \`fit\` | as for \`loadimage\`; by default the size of the first picture |
| \`channels\` | by default 1 if every picture is grey, and else 3 |
| \`classes\` | the subfolders to read, in the order that numbers them, such as a training set's \`classes\` |
| \`skipdamaged\` | \`true\` leaves a damaged picture out, with a warning |
| \`progress\` | \`false\` shows none |`,
      example: `pets = loadimages("pets", { size: 64; fit: "crop" })
if pets
    println(pets.classes, size(pets.x))
else
    println(errormsg(pets))
end`,
      run(p, given?: Value) {
        const folder = asString(p, 'folder');
        return attempt(folder, () => loadFolder(this, folder, given), 'image');
      },
    },
    {
      signatures: ['saveimage(path, image, [options])'],
      help: `Writes a picture as PNG, JPEG, WebP or BMP, by the end of its name. \`image\` is a matrix of greys,
or \`{ x; channels; height; width }\` as \`loadimage\` gives it. Numbers outside 0 to 1 are clipped. The
options are \`bits: 16\` for PNG, and \`quality\` from 1 to 100 for JPEG (95) and WebP (else lossless).`,
      example:
        'println(saveimage("unlab-example.png", { x: randu(48, 1); channels: 3; height: 4; width: 4 }))',
      run(p, image, given?: Value) {
        const file = asString(p, 'path');
        const { bits = 8, quality } = readOptions(given, {
          bits: oneOf(8, 16),
          quality: asQuality,
        });
        const picture = asPicture(image);
        const save = () => {
          const format = pictureFormatOf(file);
          if (!format) throw new FormatError('the name must end in .png, .jpg, .webp or .bmp');
          if (bits === 16 && format !== 'png') throw new FormatError('only PNG has 16 bits');
          if (picture.data.length === 0) throw new FormatError('the picture has no pixels');
          if (picture.data.some((x) => x > 2 && x <= 255 && Number.isInteger(x))) {
            warn(this, file, ['numbers above 1 become white; divide by 255, or clip them']);
          }
          const request = { picture, format, bits, quality };
          writeFileAtomically(
            file,
            formats().writePicture(request, () => this.poll()),
          );
        };
        return perform(file, save, 'image');
      },
    },
  ],
};
