export { readBuffers } from "./buffers.ts";
export { hasEnded, Nodemill, type SubmitOptions, type WaitOptions } from "./client.ts";
export { isClipboardText } from "./clipper.ts";
export { NodemillError } from "./errors.ts";
export { LatestRunner, type LatestRunnerOptions } from "./latest.ts";
export { FORMATS, isGeometry, type Result } from "./result.ts";
export type { CallOptions, ClientOptions } from "./transport.ts";
export type * from "./types.ts";
