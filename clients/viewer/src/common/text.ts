// Figures, as people read them.
import type { GeometrySummary, Warning } from "nodemill";

export function count(number: number, one?: string, many = `${one ?? ""}s`): string {
  return number.toLocaleString("en") + (one ? ` ${number === 1 ? one : many}` : "");
}

export function rounded(number: number, digits = 5): string {
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(digits)));
}

export function duration(ms: number): string {
  if (ms < 0.01) return "<0.01 ms";
  if (ms < 1000) return `${ms.toFixed(ms < 1 ? 2 : ms < 100 ? 1 : 0)} ms`;
  const seconds = ms / 1000;
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function bytes(size: number): string {
  const power = Math.min(Math.floor(Math.log2(size || 1) / 10), 3);
  const scaled = size / 1024 ** power;
  return `${scaled.toFixed(power > 0 && scaled < 10 ? 1 : 0)} ${["B", "KB", "MB", "GB"][power] ?? ""}`;
}

export function ago(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ago` : `${Math.floor(minutes / 1440)} days ago`;
}

export function shortId(id: string): string {
  return id.slice(0, 8);
}

export function value(literal: unknown): string {
  if (typeof literal === "number") return rounded(literal);
  if (typeof literal === "string") return literal;
  if (Array.isArray(literal))
    return literal.map((item) => (Array.isArray(item) ? `(${value(item)})` : value(item))).join(", ");
  if (literal === null || literal === undefined) return "none";
  if (typeof literal !== "object") return JSON.stringify(literal);
  return "group" in literal ? String(literal.group) : "{…}";
}

export function summary(geometry: GeometrySummary | undefined): string {
  const counts = Object.values(geometry ?? {}).flatMap((component) => Object.entries(component));
  const shown = counts.filter(([kind, number]) => number > 0 && kind !== "edges");
  return shown.map(([kind, number]) => `${count(number)} ${kind}`).join(", ") || "empty";
}

export function warning({ message, count: times = 1, iteration }: Warning): string {
  const notes = [iteration && `iteration ${iteration.join(", ")}`, times > 1 && count(times, "time")].filter(Boolean);
  return notes.length > 0 ? `${message} (${notes.join("; ")})` : message;
}
