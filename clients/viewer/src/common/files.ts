// Files that come from the user's disk, and go to it.
import type { EvaluationRequest, Geometry, Nodemill } from "nodemill";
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

/** Stores a graph or a request's graph, and gives the link that shows it. */
export async function openFile(client: Nodemill, file: File): Promise<string> {
  const request = await readRequest(file);
  // Anything else goes as it is, since the server says best what is wrong with a file.
  if (!request) return link("graph", (await client.upload(file.slice())).id);

  const graph = await (typeof request.graph === "string" ? client.graph(request.graph) : client.upload(request.graph));
  const inputs = { ...request.inputs };
  for (const { name, type } of graph.interface.inputs) {
    const given = inputs[name];
    const isInPlace = type === "geometry" && typeof given === "object" && given !== null && !("asset" in given);
    // A link has room for an id, but not for a mesh.
    if (isInPlace) inputs[name] = { asset: (await client.uploadAsset(given as Geometry)).id };
  }
  return link("graph", graph.id, writeSettings({ inputs, frame: request.frame, fps: request.fps }));
}
