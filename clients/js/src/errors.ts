import type { Problem } from "./types.ts";

/** Every failure of a call, but for an abort. Its `message` is a sentence to show to a person. */
export class NodemillError extends Error {
  override readonly name = "NodemillError";
  /** The problem's code; or `unreachable`, `connection_lost`, `invalid_reply`, `invalid_address`, `invalid_token`. */
  readonly code: string;
  /** What the server answered, if it did. */
  readonly problem: Problem | undefined;

  constructor(message: string, { code, problem, cause }: { code: string; problem?: Problem; cause?: unknown }) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
  }
}

/** The server gave no answer, or only part of one. */
export function isDisconnection({ code }: NodemillError): boolean {
  return code === "unreachable" || code === "connection_lost";
}
