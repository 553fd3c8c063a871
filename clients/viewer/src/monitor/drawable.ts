import type { Nodemill, Result } from "nodemill";
import { isGeometry } from "nodemill/result";

/** A result as glTF. One in another format is passed through the server, by a graph that only hands it back. */
export async function drawable(client: Nodemill, result: Result, signal: AbortSignal): Promise<ArrayBuffer> {
  if (result.format === "glb" || result.format === "gltf") return result.bytes;
  const outputs = Object.entries(result.outputs)
    .filter(([, output]) => isGeometry(output))
    .map(([name, value]) => ({ name, type: "geometry", value }));
  return (await client.evaluate({ graph: { version: 1, groups: { Result: { outputs } } } }, { signal })).bytes;
}
