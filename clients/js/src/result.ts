import { readBuffers } from "./buffers.ts";
import type { Format, Geometry, Output, Profile, ResultDocument, Warning } from "./types.ts";

const GLB_HEADER_BYTES = 20;

function parse(bytes: Uint8Array): unknown {
  return JSON.parse(new TextDecoder().decode(bytes));
}

function extras(gltf: Uint8Array): ResultDocument {
  return (parse(gltf) as { extras: ResultDocument }).extras;
}

const READERS: Record<Format, { mediaType: string; read?: (bytes: Uint8Array) => ResultDocument }> = {
  glb: {
    mediaType: "model/gltf-binary",
    read: (bytes) =>
      extras(new Uint8Array(bytes.buffer, GLB_HEADER_BYTES, new DataView(bytes.buffer).getUint32(12, true))),
  },
  gltf: { mediaType: "model/gltf+json", read: extras },
  json: { mediaType: "application/json", read: (bytes) => parse(bytes) as ResultDocument },
  buffers: { mediaType: "application/vnd.nodemill.buffers", read: readBuffers },
  obj: { mediaType: "model/obj" },
  stl: { mediaType: "model/stl" },
  ply: { mediaType: "application/x-ply" },
};

export const FORMATS = Object.keys(READERS) as readonly Format[];

export function isGeometry(output: Output | undefined): output is Geometry {
  if (typeof output !== "object" || output === null) return false;
  return !Array.isArray(output) && !ArrayBuffer.isView(output) && !("bundle" in output);
}

/** What an evaluation gave. The file is parsed only when `outputs`, `geometry` or `warnings` is read. */
export class Result {
  /** The server's milliseconds for the evaluation, and for writing the format. */
  readonly timing: { evalMs?: number; writeMs?: number } = {};
  #document: ResultDocument | undefined;

  constructor(
    readonly format: Format,
    /** The file, as it came. It fills its `buffer`. */
    readonly bytes: Uint8Array<ArrayBuffer>,
    serverTiming = "",
    /** Each node's time, if the request asked for it. */
    readonly profile?: Profile,
    /** The reply's header, for a format that has no place for warnings. */
    warnings = "[]",
  ) {
    if (!READERS[format].read) this.#document = { outputs: {}, warnings: JSON.parse(warnings) as Warning[] };
    for (const [, name, ms] of serverTiming.matchAll(/\b(eval|write);dur=([\d.]+)/g))
      this.timing[name === "eval" ? "evalMs" : "writeMs"] = Number(ms);
  }

  get mediaType(): string {
    return READERS[this.format].mediaType;
  }

  /** By name. In `glb` and `gltf`, only those that are not geometry; in `obj`, `stl` and `ply`, none. */
  get outputs(): Record<string, Output> {
    return this.#read().outputs;
  }

  /** The first geometry output of a `json` or `buffers` result. */
  get geometry(): Geometry | undefined {
    return Object.values(this.outputs).find(isGeometry);
  }

  get warnings(): Warning[] {
    return this.#read().warnings;
  }

  #read(): ResultDocument {
    return (this.#document ??= READERS[this.format].read?.(this.bytes) ?? { outputs: {}, warnings: [] });
  }
}

/** Undefined if the reply is not a result. */
export async function readResult(response: Response): Promise<Result | undefined> {
  const timing = response.headers.get("Server-Timing") ?? "";
  const replyType = response.headers.get("Content-Type") ?? "";
  const parts = replyType.startsWith("multipart/form-data") ? await response.formData() : undefined;
  const [file, profile] = [parts?.get("result"), parts?.get("profile")];
  const [body, mediaType] = file && typeof file !== "string" ? [file, file.type] : [response, replyType];
  const format = FORMATS.find((name) => READERS[name].mediaType === mediaType.split(";")[0]);
  if (!format) return undefined;
  const times = typeof profile === "string" ? (JSON.parse(profile) as Profile) : undefined;
  const warnings = response.headers.get("Nodemill-Warnings") ?? undefined;
  return new Result(format, new Uint8Array(await body.arrayBuffer()), timing, times, warnings);
}
