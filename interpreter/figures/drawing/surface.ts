// What a figure is drawn on, and what drawing gives back.
import type { Range, Size } from '../figure';
import { plainLine } from '../plain-text';
import type { Span } from './span';
import { withOpacity, type Theme } from './theme';

export type CanvasMaker = (width: number, height: number) => HTMLCanvasElement;
export type Context = CanvasRenderingContext2D;

/** The size is in CSS pixels. Drawing resizes the canvas to fit. */
export interface Surface extends Size {
  canvas: HTMLCanvasElement;
  /** For scratch canvases, which hold pixels whatever `canvas` does. */
  makeCanvas: CanvasMaker;
  pixelRatio: number;
  theme: Theme;
  /** The canvas records shapes. It is left at its size, and `pixelRatio` is that of its pictures. */
  isVector?: boolean;
}

export interface Box extends Size {
  left: number;
  top: number;
}

export interface Point {
  x: number;
  y: number;
}

/** What the user has done to a panel. It is kept apart from the data, so it outlives a redraw. */
export interface View {
  /** In data units; where a figure has no 2D axes, in fractions of its area. */
  x?: Range;
  y?: Range;
  /** Positions of series. */
  hidden?: number[];
  /** If there are any, the other series are drawn faintly. */
  stressed?: number[];
  /** In degrees. */
  rotation?: { azimuth: number; elevation: number };
}

/** A point of a series, a bar, or a cell of a grid. */
export interface Datum {
  series: number;
  index: number;
}

export interface LegendRow {
  series: number;
  label: string;
  box: Box;
}

/** Where the things of a panel ended up, for the pointer and the keyboard. */
export interface Scene {
  /** The panel with its title and labels. */
  box: Box;
  area: Box;
  /** What a screen reader says for it. */
  description: string;
  /** What the area shows. */
  x: Span;
  y: Span;
  /** Both directions must be zoomed alike. */
  keepsAspect?: boolean;
  legend: LegendRow[];
  /** How many data each series has on show. */
  counts: number[];
  nearest(point: Point): Datum | undefined;
  /** The datum must be within `counts`. */
  tip(datum: Datum): { at: Point; lines: string[] };
}

export function contextOf(surface: Surface): Context {
  return surface.canvas.getContext('2d')!;
}

export function contains(box: Box, { x, y }: Point): boolean {
  return x >= box.left && x <= box.left + box.width && y >= box.top && y <= box.top + box.height;
}

export function overlaps(a: Box, b: Box): boolean {
  return (
    a.left < b.left + b.width &&
    b.left < a.left + a.width &&
    a.top < b.top + b.height &&
    b.top < a.top + a.height
  );
}

/** Unit coordinates run from 0 to 1 across a box, and upwards. */
export function pixelOf(box: Box, x: number, y: number): Point {
  return { x: box.left + x * box.width, y: box.top + (1 - y) * box.height };
}

export function unitOf(box: Box, { x, y }: Point): Point {
  return { x: (x - box.left) / box.width, y: 1 - (y - box.top) / box.height };
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function withClip(context: Context, box: Box, draw: () => void): void {
  context.save();
  context.beginPath();
  context.rect(box.left, box.top, box.width, box.height);
  context.clip();
  draw();
  context.restore();
}

export interface TextStyle {
  size?: number;
  isBold?: boolean;
  color?: string;
  align?: CanvasTextAlign;
  /** Anticlockwise, in degrees. */
  angle?: number;
  /** Longer text is cut, and ends in an ellipsis. */
  maxWidth?: number;
}

export const TEXT_SIZE = 12;

function setFont(surface: Surface, style: TextStyle): Context {
  const context = contextOf(surface);
  context.font = `${style.isBold ? 'bold ' : ''}${style.size ?? TEXT_SIZE}px ${surface.theme.font}`;
  return context;
}

const widths = new WeakMap<Surface, Map<string, number>>();

export function textWidth(surface: Surface, text: string, style: TextStyle = {}): number {
  // A grid measures the same few labels for each panel, in each round of its layout.
  if (!widths.has(surface)) widths.set(surface, new Map());
  const known = widths.get(surface)!;
  const key = `${style.isBold} ${style.size} ${text}`;
  if (!known.has(key)) known.set(key, setFont(surface, style).measureText(plainLine(text)).width);
  return known.get(key)!;
}

export function fitText(surface: Surface, text: string, style: TextStyle): string {
  let line = plainLine(text);
  let limit = Array.from(line).length;
  while (limit > 1 && textWidth(surface, line, style) > (style.maxWidth ?? Infinity)) {
    limit = Math.min(limit - 1, Math.floor(limit * 0.95));
    line = plainLine(text, limit);
  }
  return line;
}

/** `at.y` is the middle of the line. */
export function drawText(surface: Surface, text: string, at: Point, style: TextStyle = {}): void {
  const line = fitText(surface, text, style);
  const context = setFont(surface, style);
  context.fillStyle = style.color ?? surface.theme.text;
  context.textAlign = style.align ?? 'left';
  context.textBaseline = 'middle';
  if (!style.angle) return context.fillText(line, at.x, at.y);
  context.save();
  context.translate(at.x, at.y);
  context.rotate((-style.angle * Math.PI) / 180);
  context.fillText(line, 0, 0);
  context.restore();
}

/** On a patch of the background, so that it can be read over data. */
export function drawNote(surface: Surface, text: string, at: Point, style: TextStyle): void {
  const width = textWidth(surface, fitText(surface, text, style), style);
  const height = (style.size ?? TEXT_SIZE) + 4;
  const shift = style.align === 'center' ? width / 2 : style.align === 'right' ? width : 0;
  const context = contextOf(surface);
  context.save();
  context.translate(at.x, at.y);
  context.rotate((-(style.angle ?? 0) * Math.PI) / 180);
  context.fillStyle = withOpacity(surface.theme.background, 0.8);
  context.fillRect(-shift - 3, -height / 2, width + 6, height);
  drawText(surface, text, { x: 0, y: 0 }, { ...style, angle: 0 });
  context.restore();
}

export const MARGIN = 14;
const SHEET_MARGIN = 8;

/** The room that a panel has, and the size of its title. */
export interface Cell {
  box: Box;
  titleSize: number;
}

export function titleHeight(title: string | undefined, size: number): number {
  return title ? size + 12 : 0;
}

/** Centred above `below`, and moved aside or cut only as far as its cell demands. */
export function drawTitle(
  surface: Surface,
  title: string | undefined,
  below: Box,
  { box, titleSize: size }: Cell,
): void {
  if (!title) return;
  const style: TextStyle = { size, isBold: true, align: 'center', maxWidth: box.width - 8 };
  const reach = textWidth(surface, fitText(surface, title, style), style) / 2 + 4;
  const x = clamp(below.left + below.width / 2, box.left + reach, box.left + box.width - reach);
  drawText(surface, title, { x, y: below.top - size / 2 - 9 }, style);
}

/** Starts a panel that has no 2D axes. Gives the room that is left below the title. */
export function startSheet(
  surface: Surface,
  cell: Cell,
  title: string | undefined,
  sideWidth: number,
): Box {
  const { left, top, width, height } = cell.box;
  const above = titleHeight(title, cell.titleSize) + SHEET_MARGIN;
  const room = {
    left: left + SHEET_MARGIN,
    top: top + above,
    width: Math.max(1, width - 2 * SHEET_MARGIN - sideWidth),
    height: Math.max(1, height - above - SHEET_MARGIN),
  };
  drawTitle(surface, title, room, cell);
  return room;
}

export function quoted(title: string | undefined): string {
  return title ? ` “${plainLine(title)}”` : '';
}

/** Where a box of such a figure lies once the view has zoomed and panned the area. */
export function zoomedBox(box: Box, area: Box, { x = [0, 1], y = [0, 1] }: View): Box {
  const [across, down] = [1 / (x[1] - x[0]), 1 / (y[1] - y[0])];
  return {
    left: area.left + (box.left - area.left - x[0] * area.width) * across,
    top: area.top + (box.top - area.top - (1 - y[1]) * area.height) * down,
    width: box.width * across,
    height: box.height * down,
  };
}
