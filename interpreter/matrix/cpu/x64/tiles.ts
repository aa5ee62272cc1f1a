// The machine code of a product: it fills a grid of equal tiles of C, each of them in registers.
// It reads A and B where they lie, which is what makes it quicker than a BLAS on a layer's sizes.
import {
  Assembler,
  Opcode,
  R10,
  R11,
  R8,
  R9,
  RAX,
  RCX,
  RDI,
  RDX,
  RSI,
  type Lanes,
} from './assembler';

/** With a row of B and an element of A, so many sums take all the registers that can be spared. */
export const TILE_ROWS = 6;
export const TILE_VECTORS: Record<Lanes, number> = { 8: 2, 16: 4 };

/**
 * The code is called with the address of the shared memory and that of a table of these 32-bit
 * words, which it spoils. Addresses in the table are offsets into the memory; counts are not zero.
 */
export const Field = {
  a: 0,
  aRowStride: 1,
  aColumnStride: 2,
  /** Each of its rows is contiguous, as are those of C. */
  b: 3,
  bRowStride: 4,
  c: 5,
  cRowStride: 6,
  depth: 7,
  tilesDown: 8,
  tilesAcross: 9,
  tileA: 10,
  tileC: 11,
  tilesLeft: 12,
  /** From C to the addend of an update, modulo 2^32. */
  addendOffset: 13,
  scale: 14,
  savedMode: 15,
  mode: 16,
  /** As `Assembler.loadMask` wants it. */
  mask: 17,
} as const;

/** What happens to the sums before they are stored: neither of these, one, or both in this order. */
export type Ending = number;
/** They are added to C. */
export const ACCUMULATES = 1;
/** They are scaled, and added to the addend. */
export const UPDATES = 2;

/** Rounding to nearest with no traps, as ever, but with zero for every subnormal result. */
const FLUSHING_MODE = 0x9f80;

export interface TileShape {
  readonly rows: number;
  readonly vectors: number;
  /** Whether the mask says which lanes of the last vector exist. */
  readonly isRagged: boolean;
  readonly ending: Ending;
}

const [MEMORY, TABLE] = [RDI, RSI];
const [A, LOWER_A, A_ROW_STRIDE, A_COLUMN_STRIDE] = [RAX, R8, RCX, RDX];
const [B, B_ROW_STRIDE, DEPTH] = [R9, R10, R11];
/** Once the sums are done. */
const [C, ADDEND, C_ROW_STRIDE] = [RAX, R8, R9];

const field = (name: keyof typeof Field) => ({ base: TABLE, offset: 4 * Field[name] });

/** The sums come first among the vector registers, then a row of B, then an element of A. */
class TileWriter {
  readonly code: Assembler;
  private readonly firstOfB: number;

  constructor(
    private readonly lanes: Lanes,
    private readonly shape: TileShape,
  ) {
    this.code = new Assembler(lanes);
    this.firstOfB = shape.rows * shape.vectors;
  }

  private isMasked(part: number): boolean {
    return this.shape.isRagged && part === this.shape.vectors - 1;
  }

  private loadPointer(register: number, name: keyof typeof Field): void {
    this.code.load32(register, field(name));
    this.code.add64(register, MEMORY);
  }

  private copyField(target: keyof typeof Field, source: keyof typeof Field): void {
    this.code.load32(RAX, field(source));
    this.code.store32(field(target), RAX);
  }

  /** Adds a column of A times a row of B to the sums. */
  private writeStep(): void {
    const { code, firstOfB, lanes } = this;
    const { rows, vectors } = this.shape;
    const element = firstOfB + vectors;
    for (let part = 0; part < vectors; part++) {
      code.loadVector(firstOfB + part, { base: B, offset: 4 * lanes * part }, this.isMasked(part));
    }
    for (let row = 0; row < rows; row++) {
      // An address can add one stride or two, so two registers reach six rows.
      const base = row < 3 ? A : LOWER_A;
      const shift = (row % 3) - 1;
      code.broadcast(element, shift < 0 ? { base } : { base, index: A_ROW_STRIDE, shift });
      for (let part = 0; part < vectors; part++) {
        code.vector(Opcode.multiplyAdd, row * vectors + part, element, firstOfB + part);
      }
    }
    code.add64(A, A_COLUMN_STRIDE);
    if (rows > 3) code.add64(LOWER_A, A_COLUMN_STRIDE);
    code.add64(B, B_ROW_STRIDE);
  }

  /** Also moves `tileA` and `tileC` down to the next tile. */
  private writeStores(): void {
    const { code, firstOfB, lanes } = this;
    const { rows, vectors, ending } = this.shape;
    const [term, scale] = [firstOfB, firstOfB + 1];
    if (ending & UPDATES) {
      code.broadcast(scale, field('scale'));
      code.load32(ADDEND, field('tileC'));
      code.addTo32(ADDEND, field('addendOffset'));
      code.add64(ADDEND, MEMORY);
    }
    this.loadPointer(C, 'tileC');
    code.load32(C_ROW_STRIDE, field('cRowStride'));
    for (let row = 0; row < rows; row++) {
      for (let part = 0; part < vectors; part++) {
        const place = { base: C, offset: 4 * lanes * part };
        const sum = row * vectors + part;
        const addFrom = (base: number) => {
          code.loadVector(term, { ...place, base }, this.isMasked(part));
          code.vector(Opcode.add, sum, sum, term);
        };
        if (ending & ACCUMULATES) addFrom(C);
        if (ending & UPDATES) {
          code.vector(Opcode.multiply, sum, sum, scale);
          addFrom(ADDEND);
        }
        code.storeVector(place, sum, this.isMasked(part));
      }
      code.add64(C, C_ROW_STRIDE);
      if (ending & UPDATES) code.add64(ADDEND, C_ROW_STRIDE);
      code.add32(field('tileC'), C_ROW_STRIDE);
      code.add32(field('tileA'), A_ROW_STRIDE);
    }
  }

  private writeTile(): void {
    const { code } = this;
    for (let sum = 0; sum < this.firstOfB; sum++) code.clear(sum);
    this.loadPointer(A, 'tileA');
    code.loadAddress(LOWER_A, { base: A, index: A_ROW_STRIDE, shift: 1 });
    code.add64(LOWER_A, A_ROW_STRIDE);
    this.loadPointer(B, 'b');
    code.load32(DEPTH, field('depth'));
    code.repeat(DEPTH, () => this.writeStep());
    this.writeStores();
  }

  writeGrid(): void {
    const { code, shape } = this;
    code.load32(A_ROW_STRIDE, field('aRowStride'));
    code.load32(A_COLUMN_STRIDE, field('aColumnStride'));
    code.load32(B_ROW_STRIDE, field('bRowStride'));
    if (shape.isRagged) code.loadMask(field('mask'));
    // A kernel that stored the update would flush it too.
    if (shape.ending & UPDATES) {
      code.storeMode(field('savedMode'));
      code.storeConstant32(field('mode'), FLUSHING_MODE);
      code.loadMode(field('mode'));
    }
    code.repeat(field('tilesAcross'), () => {
      this.copyField('tileA', 'a');
      this.copyField('tileC', 'c');
      this.copyField('tilesLeft', 'tilesDown');
      code.repeat(field('tilesLeft'), () => this.writeTile());
      code.addConstant32(field('b'), 4 * this.lanes * shape.vectors);
      code.addConstant32(field('c'), 4 * this.lanes * shape.vectors);
    });
    if (shape.ending & UPDATES) code.loadMode(field('savedMode'));
  }
}

export function writeTiles(lanes: Lanes, shape: TileShape): Uint8Array {
  const writer = new TileWriter(lanes, shape);
  writer.writeGrid();
  return writer.code.finish();
}
