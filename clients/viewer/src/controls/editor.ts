import type { Literal, Parameter } from "nodemill";

/** Why the server refused a value, and the way from here to the part of it that is at fault. */
export interface Refusal {
  path: string[];
  detail: string;
}

export interface EditorProps {
  parameter: Parameter;
  /** Anything may arrive by a link, so an editor checks before it trusts the type. */
  value: Literal | undefined;
  onChange: (value: Literal) => void;
  refusal: Refusal | undefined;
}

export function within(refusal: Refusal | undefined, step: string | number): Refusal | undefined {
  return refusal?.path[0] === String(step) ? { ...refusal, path: refusal.path.slice(1) } : undefined;
}

export function numbersOf(value: Literal | undefined, fallback: number[]): number[] {
  if (typeof value === "number") return fallback.map(() => value);
  return Array.isArray(value) && value.length > 1 ? value.map(Number) : fallback;
}
