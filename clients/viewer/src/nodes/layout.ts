// Where a diagram's boxes go. Each stands in the column before its first reader, as level with the sockets that it feeds
// as its neighbours allow. General graph layouts leave a lane for every long link, which spreads a node graph thin.
import type { Box, Diagram, Link } from "./diagram.ts";

export const BOX_WIDTH = 184;
export const HEAD_HEIGHT = 42;
export const ROW_HEIGHT = 20;
const FOOT_HEIGHT = 6;
const GAP = { x: 52, y: 22 };

export interface Point {
  x: number;
  y: number;
}

export interface Layout {
  corners: Map<Box, Point>;
  width: number;
  height: number;
}

function heightOf({ inputs, outputs }: Box): number {
  return HEAD_HEIGHT + (inputs.length + outputs.length) * ROW_HEIGHT + FOOT_HEIGHT;
}

/** From the top of its box, which lists its outputs and then its inputs. */
function depthOf({ box, socket }: Link["from"]): number {
  return HEAD_HEIGHT + ([...box.outputs, ...box.inputs].indexOf(socket) + 0.5) * ROW_HEIGHT;
}

/** From right to left. */
function columnsOf({ boxes, links }: Diagram, leaving: Map<Box, Link[]>): Box[][] {
  const arriving = new Map(boxes.map((box) => [box, [] as Box[]]));
  for (const { from, to } of links) arriving.get(to.box)?.push(from.box);
  const unplacedReaders = new Map(boxes.map((box) => [box, leaving.get(box)?.length ?? 0]));
  const columns: Box[][] = [];
  for (let column = boxes.filter((box) => unplacedReaders.get(box) === 0).reverse(); column.length > 0;) {
    columns.push(column);
    column = column
      .flatMap((box) => arriving.get(box) ?? [])
      .filter((source) => {
        const left = (unplacedReaders.get(source) ?? 0) - 1;
        unplacedReaders.set(source, left);
        return left === 0;
      });
  }
  return columns;
}

/** The tops nearest to those wanted at which none overlap: boxes that collide move together, as a stack. */
function stack(wishes: { box: Box; top: number }[]): [Box, number][] {
  const stacks: { boxes: Box[]; top: number; height: number }[] = [];
  for (const { box, top } of wishes.toSorted((a, b) => a.top - b.top)) {
    let lower = { boxes: [box], top, height: heightOf(box) + GAP.y };
    for (let upper = stacks.at(-1); upper && upper.top + upper.height > lower.top; upper = stacks.at(-1)) {
      const boxes = [...upper.boxes, ...lower.boxes];
      const tops = upper.top * upper.boxes.length + (lower.top - upper.height) * lower.boxes.length;
      lower = { boxes, top: tops / boxes.length, height: upper.height + lower.height };
      stacks.pop();
    }
    stacks.push(lower);
  }
  const tops: [Box, number][] = [];
  for (const { boxes, top } of stacks) {
    let y = top;
    for (const box of boxes) {
      tops.push([box, y]);
      y += heightOf(box) + GAP.y;
    }
  }
  return tops;
}

export function layOut(diagram: Diagram): Layout {
  const leaving = new Map(diagram.boxes.map((box) => [box, [] as Link[]]));
  for (const link of diagram.links) leaving.get(link.from.box)?.push(link);
  const columns = columnsOf(diagram, leaving);
  const corners = new Map<Box, Point>();
  const wishOf = (box: Box): { box: Box; top: number } => {
    const tops = (leaving.get(box) ?? []).map(
      ({ from, to }) => (corners.get(to.box)?.y ?? 0) + depthOf(to) - depthOf(from),
    );
    // Drawn a little towards the middle, or a chain of nodes would climb like a stair.
    return { box, top: (0.6 * tops.reduce((sum, top) => sum + top, 0)) / (tops.length || 1) };
  };
  let [top, bottom] = [Infinity, -Infinity];
  columns.forEach((column, i) => {
    for (const [box, y] of stack(column.map(wishOf))) {
      corners.set(box, { x: (columns.length - 1 - i) * (BOX_WIDTH + GAP.x), y });
      [top, bottom] = [Math.min(top, y), Math.max(bottom, y + heightOf(box))];
    }
  });
  for (const corner of corners.values()) corner.y = Math.round(corner.y - top);
  return { corners, width: columns.length * (BOX_WIDTH + GAP.x) - GAP.x, height: bottom - top };
}

/** An SVG path. */
export function curveOf({ from, to }: Link, { corners }: Layout): string {
  const at = (end: Link["from"], x: number): Point => {
    const corner = corners.get(end.box) ?? { x: 0, y: 0 };
    return { x: corner.x + x, y: corner.y + depthOf(end) };
  };
  const [start, end] = [at(from, BOX_WIDTH), at(to, 0)];
  const pull = Math.max((end.x - start.x) / 2, 24);
  return `M${start.x} ${start.y}C${start.x + pull} ${start.y} ${end.x - pull} ${end.y} ${end.x} ${end.y}`;
}
