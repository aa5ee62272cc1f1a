// Pixels set one by one, for data that is too dense for shapes.
import { channelsOf } from './theme';
import type { SegmentVisitor } from './thinning';
import { contextOf, type Box, type Context, type Surface } from './surface';

/** As a little-endian machine reads the four bytes of a pixel. */
export function packColor(red: number, green: number, blue: number): number {
  return (255 << 24) | (blue << 16) | (green << 8) | red;
}

export function unpackColor(color: number): number[] {
  return [color & 255, (color >> 8) & 255, (color >> 16) & 255];
}

export function packHex(color: string): number {
  return packColor(...channelsOf(color));
}

/** The pixels of a marker: for each, how far right and down of the middle it is, and its cover from 0 to 255. */
export type Stamp = Int32Array;

/** A long segment is passed over if it finds ink at every step of this many pixels. */
const PROBE_STEP = 16;

function divideByOpacity(pixels: Int32Array): void {
  for (let i = 0; i < pixels.length; i++) {
    const pixel = pixels[i];
    const opacity = pixel >>> 24;
    if (opacity === 0 || opacity === 255) continue;
    const scale = 255 / opacity;
    const red = Math.min(255, (pixel & 255) * scale + 0.5);
    const green = Math.min(255, ((pixel >> 8) & 255) * scale + 0.5);
    const blue = Math.min(255, ((pixel >> 16) & 255) * scale + 0.5);
    pixels[i] = (opacity << 24) | (blue << 16) | (green << 8) | red;
  }
}

/** A transparent layer over a box, with the surface's own pixels. */
export class Raster {
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
  /** In the surface's pixels. */
  readonly left: number;
  readonly top: number;
  /** Stamping multiplies the colours by their opacity, which showing has to undo. */
  private isPremultiplied = false;

  constructor(
    readonly surface: Surface,
    box: Box,
  ) {
    const { pixelRatio } = surface;
    this.left = Math.round(box.left * pixelRatio);
    this.top = Math.round(box.top * pixelRatio);
    this.width = Math.max(1, Math.round((box.left + box.width) * pixelRatio) - this.left);
    this.height = Math.max(1, Math.round((box.top + box.height) * pixelRatio) - this.top);
    this.pixels = new Int32Array(this.width * this.height);
  }

  /** Gives a function that draws segments in unit coordinates, a pixel wide. */
  pen(ink: number): SegmentVisitor {
    const { width, height, pixels } = this;
    const indexAt = (x: number, y: number): number =>
      x >= 0 && x < width && y >= 0 && y < height ? (y | 0) * width + (x | 0) : -1;
    return (x0, y0, x1, y1) => {
      const left = x0 * (width - 1) + 0.5;
      const top = (1 - y0) * (height - 1) + 0.5;
      const across = (x1 - x0) * (width - 1);
      const down = (y0 - y1) * (height - 1);
      const steps = Math.ceil(Math.max(Math.abs(across), Math.abs(down), 1));
      const dx = across / steps;
      const dy = down / steps;
      let isCovered = steps > PROBE_STEP && pixels[indexAt(left + across, top + down)] === ink;
      for (let i = 0; isCovered && i < steps; i += PROBE_STEP) {
        const index = indexAt(left + dx * i, top + dy * i);
        isCovered = index < 0 || pixels[index] === ink;
      }
      for (let i = 0; !isCovered && i <= steps; i++) {
        const index = indexAt(left + dx * i, top + dy * i);
        if (index >= 0) pixels[index] = ink;
      }
    };
  }

  /** Lays a stamp over what is there, at a place in unit coordinates. */
  stamp(stamp: Stamp, x: number, y: number, ink: number, opacity: number): void {
    const { width, height, pixels } = this;
    const column = Math.floor(x * width + 0.5) | 0;
    const row = Math.floor((1 - y) * height + 0.5) | 0;
    const strength = (opacity * 257 + 0.5) | 0;
    // Two channels are mixed at once, each in sixteen bits.
    const redBlue = ink & 0xff00ff;
    const greenAlpha = (ink >>> 8) & 0xff00ff;
    this.isPremultiplied = true;
    for (let k = 0; k < stamp.length; k += 3) {
      const across = column + stamp[k];
      const down = row + stamp[k + 1];
      if (across < 0 || across >= width || down < 0 || down >= height) continue;
      const index = down * width + across;
      const own = (stamp[k + 2] * strength + 255) >> 8;
      const old = pixels[index];
      const first = Math.imul(redBlue, own) + Math.imul(old & 0xff00ff, 256 - own) + 0x800080;
      const second =
        Math.imul(greenAlpha, own) + Math.imul((old >>> 8) & 0xff00ff, 256 - own) + 0x800080;
      pixels[index] = ((first >>> 8) & 0xff00ff) | (second & 0xff00ff00);
    }
  }

  /** The last thing to be done with it. */
  show(opacity = 1): void {
    const { surface, width, height } = this;
    const scratch = surface.makeCanvas(width, height);
    const image = scratch.getContext('2d')!.createImageData(width, height);
    if (this.isPremultiplied) divideByOpacity(this.pixels);
    image.data.set(new Uint8Array(this.pixels.buffer));
    scratch.getContext('2d')!.putImageData(image, 0, 0);
    const context = contextOf(surface);
    context.save();
    context.globalAlpha *= opacity;
    context.imageSmoothingEnabled = false;
    const [left, top, across, down] = [this.left, this.top, width, height].map(
      (pixels) => pixels / surface.pixelRatio,
    );
    context.drawImage(scratch, left, top, across, down);
    context.restore();
  }
}

/** A raster for series that follow each other to share, since showing one costs as much as filling it. */
export class Layer {
  private unshown: Raster | undefined;

  constructor(
    private readonly surface: Surface,
    private readonly box: Box,
  ) {}

  get raster(): Raster {
    return (this.unshown ??= new Raster(this.surface, this.box));
  }

  flush(): void {
    this.unshown?.show();
    this.unshown = undefined;
  }
}

/** Of what `draw` draws around the origin, within `reach`. */
export function stampOf(surface: Surface, reach: number, draw: (context: Context) => void): Stamp {
  const { pixelRatio } = surface;
  const middle = Math.ceil(reach * pixelRatio);
  const side = 2 * middle;
  const context = surface.makeCanvas(side, side).getContext('2d')!;
  context.setTransform(pixelRatio, 0, 0, pixelRatio, middle, middle);
  draw(context);
  const { data } = context.getImageData(0, 0, side, side);
  const stamp: number[] = [];
  for (let i = 0; i < side * side; i++) {
    const cover = data[4 * i + 3];
    if (cover > 16) stamp.push((i % side) - middle, Math.floor(i / side) - middle, cover);
  }
  return new Int32Array(stamp);
}
