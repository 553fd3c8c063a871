// Files that come from the user's disk, and go to it.
import {
  type AssetReference,
  type EvaluationRequest,
  type Geometry,
  isClipboardText,
  type Literal,
  type Nodemill,
} from "nodemill";
import { link, writeSettings } from "../route.ts";

export function save(name: string, contents: BlobPart, type = ""): void {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([contents], { type }));
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

async function readRequest(file: File): Promise<EvaluationRequest | undefined> {
  try {
    const read: unknown = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer()));
    return typeof read === "object" && read !== null && "graph" in read ? (read as EvaluationRequest) : undefined;
  } catch {
    return undefined;
  }
}

/** A link has room for an id, but not for a mesh. */
async function stored(client: Nodemill, geometry: Literal): Promise<Literal> {
  if (typeof geometry !== "object" || geometry === null) return geometry;
  const { asset } = geometry as Partial<AssetReference>;
  if (typeof asset === "string") return geometry;
  const file = asset ? Uint8Array.from(atob(asset.base64), (byte) => byte.charCodeAt(0)) : (geometry as Geometry);
  const options = asset ? (geometry as AssetReference) : {};
  return { ...options, asset: (await client.uploadAsset(file)).id };
}

/** Stores a graph or a request's graph, and gives the link that shows it. */
export async function openFile(client: Nodemill, file: File): Promise<string> {
  const request = await readRequest(file);
  // Anything else goes as it is, since the server says best what is wrong with a file.
  if (!request) return link("graph", (await client.uploadGraph(file.slice())).id);

  const graph = await (typeof request.graph === "string" && !isClipboardText(request.graph)
    ? client.getGraph(request.graph)
    : client.uploadGraph(request.graph));
  const inputs = { ...request.inputs };
  for (const { name, type } of graph.interface.inputs) {
    const given = Object.hasOwn(inputs, name) ? inputs[name] : undefined;
    if (given === undefined) continue;
    if (["geometry", "image", "font"].includes(type)) inputs[name] = await stored(client, given);
    else if (["geometry[]", "image[]", "font[]"].includes(type) && Array.isArray(given))
      inputs[name] = await Promise.all(given.map((member) => stored(client, member)));
  }
  return link("graph", graph.id, writeSettings({ inputs, frame: request.frame, fps: request.fps }));
}
