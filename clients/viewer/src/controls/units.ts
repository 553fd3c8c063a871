// How a number is shown, and how far its slider goes.
import type { Parameter } from "nodemill";

export interface Unit {
  symbol: string;
  /** What is shown for a value of 1. */
  scale: number;
}

export const DEGREES: Unit = { symbol: "°", scale: 180 / Math.PI };

const UNITS: Record<string, Unit | undefined> = {
  ANGLE: DEGREES,
  EULER: DEGREES,
  DISTANCE: { symbol: "m", scale: 1 },
  TRANSLATION: { symbol: "m", scale: 1 },
  PERCENTAGE: { symbol: "%", scale: 1 },
  TIME_ABSOLUTE: { symbol: "s", scale: 1 },
};

export function unitOf({ subtype = "" }: Parameter): Unit {
  return UNITS[subtype] ?? { symbol: "", scale: 1 };
}

/** A graph from Blender has bounds such as ±10,000 or none, and a slider over those would be of no use. */
export function sliderRange({
  type,
  subtype,
  default: initial,
  min = -Infinity,
  max = Infinity,
}: Parameter): [number, number] {
  const centre = typeof initial === "number" ? initial : 0;
  const least = type === "int" ? 10 : subtype === "ANGLE" ? 2 * Math.PI : 1;
  if (max - min <= 250 * Math.max(Math.abs(centre), least)) return [min, max];
  const reach = Math.max(4 * Math.abs(centre), type === "int" || centre === 0 ? least : 0);
  const low = Math.min(Math.max(min, centre > 0 || type === "int" ? Math.min(0, 4 * centre) : -reach), max);
  return [low, Math.min(max, Math.max(low, 0) + reach)];
}

/** A power of ten that cuts the span into 100 to 1,000 steps. */
export function stepOver(span: number): number {
  return span > 0 ? Number(`1e${Math.floor(Math.log10(span)) - 2}`) : 1;
}
