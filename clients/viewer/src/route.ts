// The address's fragment holds the whole state of a view, so that a link restores it.
import type { Inputs, Literal } from "nodemill";
import type { Pose } from "nodemill/view/camera";
import { useEffect, useState } from "preact/hooks";

export interface Route {
  page: string;
  id: string;
  query: URLSearchParams;
}

export interface Settings {
  /** Only those that differ from the graph's defaults. */
  inputs: Inputs;
  frame: number;
  fps: number;
  wireframe: boolean;
  /** The group that is drawn; empty for the main one. */
  nodes?: string | undefined;
  camera?: Pose | undefined;
}

const INPUT_PREFIX = "in.";
export const DEFAULT_FPS = 24;

export function link(page: string, id = "", query?: URLSearchParams): string {
  const search = query?.toString().replaceAll("%2C", ",");
  return `#/${page}${id && `/${encodeURIComponent(id)}`}${search ? `?${search}` : ""}`;
}

function readRoute(): Route {
  const [, page = "", id = "", search] = /^#\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page, id, query: new URLSearchParams(search) };
}

/** `visit` counts navigations, so that a view starts afresh even where only its query has changed. */
export function useRoute(): Route & { visit: number } {
  const [route, setRoute] = useState({ ...readRoute(), visit: 0 });
  useEffect(() => {
    const follow = (): void => setRoute(({ visit }) => ({ ...readRoute(), visit: visit + 1 }));
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}

export function readLiteral(text: string): Literal {
  try {
    return JSON.parse(text) as Literal;
  } catch {
    return text;
  }
}

function writeLiteral(value: Literal): string {
  return typeof value === "string" && readLiteral(value) === value ? value : JSON.stringify(value);
}

export function readSettings(query: URLSearchParams, frame = 1): Settings {
  const number = (name: string, otherwise: number): number => {
    const value = parseFloat(query.get(name) ?? "");
    return Number.isFinite(value) ? value : otherwise;
  };
  const camera = query.get("camera")?.split(",").map(Number);
  const inputs = [...query].filter(([name]) => name.startsWith(INPUT_PREFIX));
  return {
    inputs: Object.fromEntries(inputs.map(([name, text]) => [name.slice(INPUT_PREFIX.length), readLiteral(text)])),
    frame: number("frame", frame),
    fps: number("fps", DEFAULT_FPS),
    wireframe: query.has("wireframe"),
    nodes: query.get("nodes") ?? undefined,
    camera: camera?.length === 6 && camera.every(Number.isFinite) ? (camera as Pose) : undefined,
  };
}

export function writeSettings({
  inputs = {},
  frame,
  fps,
  wireframe,
  nodes,
  camera,
}: Partial<Settings>): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(inputs)) query.set(INPUT_PREFIX + name, writeLiteral(value));
  if (frame !== undefined) query.set("frame", String(frame));
  if (fps !== undefined && fps !== DEFAULT_FPS) query.set("fps", String(fps));
  if (wireframe) query.set("wireframe", "1");
  if (nodes !== undefined) query.set("nodes", nodes);
  if (camera) query.set("camera", camera.map((number) => Number(number.toPrecision(6))).join(","));
  return query;
}
