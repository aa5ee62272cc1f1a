// Runs a kernel tile by tile. Operands that are not contiguous in a tile go through scratch memory.
import type { KernelCall } from '../../backend';
import type { Core } from '../core';
import type { Chunk } from '../heap';
import type { Stage } from '../stage';
import { boundary, type Job } from './job';

/** 8 KiB for each value: what passes between stages stays in the cache, and calls are still few. */
const TILE_ELEMENTS = 2048;
/** A lone stage passes nothing on. It comes here only with operands that a sweep cannot take. */
const LONE_TILE_ELEMENTS = 4096;
/** A tile this wide, of a transposed input, uses all of every cache line that it touches. */
const TRANSPOSED_TILE_COLUMNS = 32;
const TABLE_BYTES = 1024;
const HEADER_FIELDS = 5;

/** The header, then the address and both strides of each input and output, then the scalars. */
export function describeMap(
  { plans, lanes }: Core,
  kernel: number,
  call: KernelCall<Chunk>,
): number[] {
  const { inputs } = call;
  const isFlat = inputs.every(
    ({ rowStride, columnStride }) => rowStride === columnStride * call.columns,
  );
  const isColumn = call.columns === 1;
  const rows = isFlat || isColumn ? 1 : call.rows;
  const columns = (call.rows * call.columns) / rows;
  const isTransposed = rows > 1 && inputs.some(({ columnStride }) => columnStride > 1);
  const size = plans[kernel].stages.length === 1 ? LONE_TILE_ELEMENTS : TILE_ELEMENTS;
  const widest = isTransposed
    ? Math.max(TRANSPOSED_TILE_COLUMNS, lanes * Math.floor(size / rows / lanes))
    : size;
  const tileColumns = Math.min(columns, widest);
  const fitting = Math.floor(size / tileColumns);
  const tileRows = fitting < lanes ? fitting : fitting - (fitting % lanes);

  const fields = [kernel, rows, columns, tileRows, tileColumns];
  for (const { buffer, rowStride, columnStride } of inputs) {
    fields.push(buffer.address, 4 * rowStride, 4 * (isColumn ? rowStride : columnStride));
  }
  for (const { address } of call.outputs) fields.push(address, 4 * columns, 4);
  for (const scalar of call.scalars) fields.push(scalar);
  return fields;
}

/** Where each place is for the current tile. */
const addresses = new Uint32Array(256);

export const mapJob: Job = (core, fields, piece, pieces) => {
  const { 0: kernel, 1: rows, 2: columns, 3: tileRows, 4: tileColumns } = fields;
  const { stages, inputs, outputs, places } = core.plans[kernel];
  const { copy } = core.routines;
  const buffers = inputs + outputs;
  const firstScalar = HEADER_FIELDS + 3 * buffers;
  const tileBytes = 64 * Math.ceil((tileRows * tileColumns) / 16);
  const scratchOf = (place: number) => core.scratch + TABLE_BYTES + tileBytes * place;
  for (let place = buffers; place < places; place++) addresses[place] = scratchOf(place);

  const across = Math.ceil(columns / tileColumns);
  const tiles = across * Math.ceil(rows / tileRows);
  const end = boundary(tiles, piece + 1, pieces);
  for (let tile = boundary(tiles, piece, pieces); tile < end; tile++) {
    const row = Math.floor(tile / across) * tileRows;
    const column = (tile % across) * tileColumns;
    const height = Math.min(tileRows, rows - row);
    const width = Math.min(tileColumns, columns - column);
    const count = height * width;
    // The last vector of a ragged tile would write into the next tile, which another thread may own.
    const isRagged = count % core.lanes !== 0 && tile < tiles - 1;
    const isStaged = isRagged || (height > 1 && width < columns);

    for (let place = 0, field = HEADER_FIELDS; place < buffers; place++, field += 3) {
      const rowStride = fields[field + 1];
      const columnStride = fields[field + 2];
      const start = fields[field] + row * rowStride + column * columnStride;
      const isContiguous = columnStride === 4 && (height === 1 || rowStride === 4 * width);
      if (place < inputs ? isContiguous : !isStaged) {
        addresses[place] = start;
        continue;
      }
      addresses[place] = scratchOf(place);
      if (place < inputs) {
        copy(start, rowStride, columnStride, addresses[place], 4 * width, height, width);
      }
    }
    for (let i = 0; i < stages.length; i++) runStage(core, stages[i], fields, firstScalar, count);
    for (let place = inputs; isStaged && place < buffers; place++) {
      const start = fields[HEADER_FIELDS + 3 * place] + 4 * (row * columns + column);
      copy(addresses[place], 4 * width, 4, start, 4 * columns, height, width);
    }
  }
};

function runStage(
  { floats, integers, scratch, lanes }: Core,
  stage: Stage,
  fields: readonly number[],
  firstScalar: number,
  count: number,
): void {
  const { places, scalars } = stage;
  let entry = scratch >>> 2;
  for (let i = 0; i < places.length; i++, entry += 2) integers[entry] = addresses[places[i]];
  for (let i = 0; i < scalars.length; i++) floats[entry++] = fields[firstScalar + scalars[i]];
  stage.code(0, lanes)(scratch, 0, 1, 0, 4 * count);
}
