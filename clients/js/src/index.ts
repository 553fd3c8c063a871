export { readBuffers } from "./buffers.ts";
export { hasEnded, Nodemill, type SubmitOptions, type WaitOptions } from "./client.ts";
export { NodemillError } from "./errors.ts";
export { Latest } from "./latest.ts";
export { FORMATS, Result } from "./result.ts";
export type { CallOptions, ClientOptions } from "./transport.ts";
export type * from "./types.ts";
