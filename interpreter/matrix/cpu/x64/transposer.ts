// The machine code that transposes a matrix in blocks of 8 x 8, with AVX2.
import { Assembler, Opcode, R10, R11, R8, R9, RAX, RCX, RDI, RDX, RSI, RSP } from './assembler';

export const TRANSPOSED_BLOCK = 8;

/** The arguments, in order. Strides are in bytes, and counts are of blocks and not zero. */
const [SOURCE, SOURCE_STRIDE, TARGET, TARGET_STRIDE, SOURCE_BANDS, BLOCKS_IN_BAND] = [
  RDI,
  RSI,
  RDX,
  RCX,
  R8,
  R9,
];
const [ROW, NEXT_TARGET, COLUMN] = [RAX, R10, R11];
/** Below the stack pointer, which a function that calls nothing may use. */
const BLOCKS_LEFT = { base: RSP, offset: -4 };

/** Transposes the 4 x 4 matrix in each half of four vectors, by way of four others. */
function transposeHalves(code: Assembler, first: number): void {
  const spare = 8;
  for (let pair = 0; pair < 4; pair += 2) {
    code.vector(Opcode.unpackLow, spare + pair, first + pair, first + pair + 1);
    code.vector(Opcode.unpackHigh, spare + pair + 1, first + pair, first + pair + 1);
  }
  for (let line = 0; line < 4; line++) {
    const half = spare + (line >> 1);
    code.vector(Opcode.shuffle, first + line, half, half + 2, line % 2 === 0 ? 0x44 : 0xee);
  }
}

function writeBlock(code: Assembler): void {
  // Each vector gets four elements of a row, and those that lie four rows below them.
  code.loadAddress(ROW, { base: SOURCE, index: COLUMN });
  for (let row = 0; row < 4; row++) {
    for (let side = 0; side < 2; side++) {
      const vector = 4 * side + row;
      const below = { base: ROW, offset: 16 * side, index: SOURCE_STRIDE, shift: 2 };
      code.vector(Opcode.broadcastHalf, vector, 0, { base: ROW, offset: 16 * side });
      code.vector(Opcode.insertHalf, vector, vector, below, 1);
    }
    code.add64(ROW, SOURCE_STRIDE);
  }
  transposeHalves(code, 0);
  transposeHalves(code, 4);
  for (let vector = 0; vector < TRANSPOSED_BLOCK; vector++) {
    code.storeVector({ base: NEXT_TARGET }, vector, false);
    code.add64(NEXT_TARGET, TARGET_STRIDE);
  }
  code.addConstant64(COLUMN, 4 * TRANSPOSED_BLOCK);
}

export function writeTransposer(): Uint8Array {
  const code = new Assembler(8);
  code.repeat(SOURCE_BANDS, () => {
    code.loadAddress(NEXT_TARGET, { base: TARGET });
    code.clear32(COLUMN);
    code.store32(BLOCKS_LEFT, BLOCKS_IN_BAND);
    code.repeat(BLOCKS_LEFT, () => writeBlock(code));
    code.loadAddress(SOURCE, { base: SOURCE, index: SOURCE_STRIDE, shift: 3 });
    code.addConstant64(TARGET, 4 * TRANSPOSED_BLOCK);
  });
  return code.finish();
}
