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

type Members = Record<string, unknown>;

function isRecord(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function mapMembers(members: Members, change: (member: unknown) => unknown): Members {
  return Object.fromEntries(Object.entries(members).map(([name, member]) => [name, change(member)]));
}

function refuse(reason: string, cause?: unknown): never {
  throw new NodemillError(`This is not a result in the buffers format: ${reason}.`, { code: "invalid_reply", cause });
}

/** Outputs and a bundle's items may have any names, so only their values are asked whether they are views. */
function withArrays(outputs: Members, block: Uint8Array): Members {
  const readView = ({ type, offset, length }: View): ArrayBufferView => {
    const array = new ARRAYS[type](block.buffer as ArrayBuffer, block.byteOffset + offset, length);
    if (offset < 0 || offset + array.byteLength > block.length) throw new RangeError("A view leaves the block.");
    return array;
  };
  const readValue = (value: unknown, isOutput: boolean): unknown => {
    if (Array.isArray(value)) return value.map((member) => readValue(member, isOutput));
    if (!isRecord(value)) return value;
    if (isOutput && isRecord(value.bundle)) return { bundle: withArrays(value.bundle, block) };
    if (typeof value.offset === "number") return readView(value as unknown as View);
    return mapMembers(value, (member) => readValue(member, false));
  };
  return mapMembers(outputs, (output) => readValue(output, true));
}

/** Reads a `buffers` result. Its arrays are views of `file`, which is copied only if it lies unaligned in its buffer. */
export function readBuffers(file: ArrayBuffer | ArrayBufferView): ResultDocument {
  const given = ArrayBuffer.isView(file)
    ? new Uint8Array(file.buffer, file.byteOffset, file.byteLength)
    : new Uint8Array(file);
  const bytes = given.byteOffset % Float32Array.BYTES_PER_ELEMENT === 0 ? given : given.slice();
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < HEADER_BYTES || header.getUint32(0, true) !== MAGIC) refuse("it does not begin with NMBF");
  const version = header.getUint32(4, true);
  if (version !== VERSION) refuse(`its version is ${version}, and this client reads version ${VERSION}`);
  const start = header.getUint32(8, true);
  try {
    const read: unknown = JSON.parse(new TextDecoder().decode(bytes.subarray(HEADER_BYTES, start)));
    if (isRecord(read) && isRecord(read.outputs))
      return { ...read, outputs: withArrays(read.outputs, bytes.subarray(start)) } as ResultDocument;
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
