import type { Problem } from "./types.ts";

/** Every failure of a call, but for an abort. Its `message` is a sentence to show to a person. */
export class NodemillError extends Error {
  override readonly name = "NodemillError";

  constructor(
    message: string,
    /** The problem's code; or `unreachable`, `connection_lost`, `invalid_reply`, `invalid_address`, `invalid_token`. */
    readonly code: string,
    /** What the server answered, if it did. */
    readonly problem?: Problem,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  static from(problem: Problem): NodemillError {
    return new NodemillError(problem.detail, problem.code, problem);
  }

  /** The server gave no answer, or only part of one. */
  get isDisconnection(): boolean {
    return this.code === "unreachable" || this.code === "connection_lost";
  }
}
