import { type GraphDocument, isGeometry, type Nodemill, type Result } from "nodemill";

/** A result as glTF. One in another format is passed through the server, by a graph that only hands it back. */
export async function drawable(
  client: Nodemill,
  result: Result,
  graphId: string,
  signal: AbortSignal,
): Promise<Result["bytes"]> {
  if (result.format === "glb" || result.format === "gltf") return result.bytes;
  const outputs = Object.values(result.outputs)
    .flat()
    .filter(isGeometry)
    .map((value, i) => ({ name: `Part ${i}`, type: "geometry", value }));
  // The result has only the names of its materials. A graph that came within its request is not stored.
  const source = await client.getGraphDocument(graphId, { signal }).catch(() => undefined);
  const graph: GraphDocument = { version: 1, groups: { Result: { outputs } }, materials: source?.materials };
  return (await client.evaluate({ graph }, { signal })).bytes;
}
