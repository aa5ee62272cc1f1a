// Large arrays travel apart from their message. A serializer doubles its buffer as it goes, so one
// message of several arrays costs four times their size in fresh memory, and its reader can only wait.
import type { Numbers } from './figure';
import type { ToWindow } from './protocol';

const LEAST_BYTES = 1 << 18;

export interface Parcel {
  type: 'parcel';
  values: Numbers;
}

/** A copy of plain data, with what `swap` gives in place of each object for which it gives something. */
function swapped(value: unknown, swap: (part: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const other = swap(value);
  if (other !== undefined || ArrayBuffer.isView(value)) return other ?? value;
  if (Array.isArray(value)) return value.map((each) => swapped(each, swap));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, swapped(each, swap)]));
}

/** An array that occurs twice is replaced once. */
export function replaceLarge<Data, Other>(
  data: Data,
  replace: (values: Numbers, position: number) => Other,
): { data: Data; replacements: Other[] } {
  const known = new Map<Numbers, Other>();
  const copy = swapped(data, (part) => {
    const isNumbers = part instanceof Float32Array || part instanceof Float64Array;
    if (!isNumbers || part.byteLength < LEAST_BYTES) return undefined;
    if (!known.has(part)) known.set(part, replace(part, known.size));
    return known.get(part);
  });
  return { data: copy as Data, replacements: [...known.values()] };
}

export function sendInParcels(message: ToWindow, send: (part: ToWindow | Parcel) => void): void {
  const { data } = replaceLarge(message, (values, parcel) => {
    send({ type: 'parcel', values });
    return { parcel };
  });
  send(data);
}

/** Gives the listener for what `sendInParcels` sends. Whole messages pass as they are. */
export function joinParcels<Message extends { type: string }>(
  receive: (message: Message) => void,
): (part: Message | Parcel) => void {
  let parcels: Numbers[] = [];
  return (part) => {
    if (part.type === 'parcel') return void parcels.push((part as Parcel).values);
    const own = parcels;
    parcels = [];
    const fill = (each: object) => ('parcel' in each ? own[each.parcel as number] : undefined);
    receive((own.length > 0 ? swapped(part, fill) : part) as Message);
  };
}
