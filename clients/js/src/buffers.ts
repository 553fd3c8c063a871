// The `buffers` format: a JSON document whose arrays lie in one aligned block.
import { NodemillError } from "./errors.ts";
import type { ResultDocument } from "./types.ts";

const ARRAYS = { float32: Float32Array, int32: Int32Array, int16: Int16Array, int8: Int8Array, uint8: Uint8Array };
const MAGIC = 0x46424d4e; // "NMBF"
const VERSION = 1;
const HEADER_BYTES = 12;

interface View {
  type: keyof typeof ARRAYS;
  offset: number;
  length: number;
}

function isView(value: unknown): value is View {
  if (typeof value !== "object" || value === null) return false;
  const { type, offset, length, components } = value as Record<string, unknown>;
  if (Object.keys(value).length !== (components === undefined ? 3 : 4)) return false;
  return typeof type === "string" && Object.hasOwn(ARRAYS, type) && [offset, length].every(Number.isInteger);
}

function refuse(reason: string, cause?: unknown): never {
  throw new NodemillError(`This is not a result in the buffers format: ${reason}.`, "invalid_reply", undefined, {
    cause,
  });
}

/** Reads a `buffers` result. Its arrays are views of `file`, not copies. */
export function readBuffers(file: ArrayBuffer): ResultDocument {
  const header = new DataView(file);
  if (file.byteLength < HEADER_BYTES || header.getUint32(0, true) !== MAGIC) refuse("it does not begin with NMBF");
  const version = header.getUint32(4, true);
  if (version !== VERSION) refuse(`its version is ${version}, and this client reads version ${VERSION}`);
  const start = header.getUint32(8, true);
  try {
    const text = new TextDecoder().decode(new Uint8Array(file, HEADER_BYTES, start - HEADER_BYTES));
    const read: unknown = JSON.parse(text, (key, value: unknown) =>
      key !== "outputs" && key !== "bundle" && isView(value) ? new ARRAYS[value.type](file, start + value.offset, value.length) : value,
    );
    if (typeof read === "object" && read !== null && "outputs" in read) return read as ResultDocument;
  } catch (cause) {
    refuse("it is cut short or damaged", cause);
  }
  refuse("it has no outputs");
}

/** JSON in which typed arrays are plain ones and no number is lost, so that a result can be sent back as an input. */
export function writeJson(value: unknown): string {
  return JSON.stringify(value, function (this: unknown, _key, member: unknown) {
    if (ArrayBuffer.isView(member)) return Array.from(member as Float32Array);
    if (typeof member !== "number" || Number.isFinite(member) || Array.isArray(this)) return member;
    return Number.isNaN(member) ? "nan" : member > 0 ? "inf" : "-inf";
  });
}
