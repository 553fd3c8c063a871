// Graphs hold linear colours, and a page's colour pickers hold sRGB.
import { Color } from "three";

export function linearFromHex(hex: string): number[] {
  return new Color(hex).toArray().map((channel) => Number(channel.toPrecision(4)));
}

export function hexFromLinear(color: number[]): string {
  return `#${new Color().fromArray(color).getHexString()}`;
}
