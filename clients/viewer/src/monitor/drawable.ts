import { type GraphDocument, isGeometry, type Nodemill, type Result } from "nodemill";

function base64(bytes: Result["bytes"]): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error ?? new Error("The result cannot be read."));
    reader.readAsDataURL(new Blob([bytes]));
  });
}

/** A result as glTF. One in another format is passed through the server, by a graph that only hands it back. */
export async function drawable(
  client: Nodemill,
  result: Result,
  graphId: string,
  signal: AbortSignal,
): Promise<Result["bytes"]> {
  if (result.format === "glb" || result.format === "gltf") return result.bytes;
  const isDocument = result.format === "json" || result.format === "buffers";
  const parts = isDocument
    ? Object.values(result.outputs).flat().filter(isGeometry)
    : [{ asset: { media_type: result.mediaType, base64: await base64(result.bytes) } }];
  const outputs = parts.map((value, i) => ({ name: `Part ${i}`, type: "geometry", value }));
  // The result has only the names of its materials. A graph that came within its request is not stored.
  const source = await client.getGraphDocument(graphId, { signal }).catch(() => undefined);
  const graph: GraphDocument = { version: 1, groups: { Result: { outputs } }, materials: source?.materials };
  return (await client.evaluate({ graph }, { signal })).bytes;
}
