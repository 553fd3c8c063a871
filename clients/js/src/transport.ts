// HTTP: the token, retries, and turning every failure into a NodemillError.
import { isDisconnection, NodemillError } from "./errors.ts";
import type { Problem } from "./types.ts";

export interface ClientOptions {
  /** A bearer token, for a server that asks for one. */
  token?: string | undefined;
  /** How often a call is tried again when the server is busy or out of reach. 3 by default. */
  retries?: number | undefined;
}

export interface CallOptions {
  /** Aborting rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface Call extends CallOptions {
  method?: "GET" | "POST" | "DELETE";
  body?: BodyInit;
  headers?: Record<string, string>;
  /** Doing it twice is not the same as once, so it is repeated only when the server says that it did nothing. */
  once?: boolean;
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;
const LONGEST_RETRY_AFTER_MS = 120_000;
const PASSING_STATUSES = [429, 502, 503, 504];

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** Jittered, so that the clients of a restarted server do not all return at once. */
export function backoffMs(attempt: number): number {
  return Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
}

function retryAfterMs(response: Response): number {
  const header = response.headers.get("Retry-After") ?? "";
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return ms > 0 ? ms : 0;
}

function baseAddress(address: string): string {
  try {
    const url = new URL(address);
    if (/^https?:$/.test(url.protocol)) return url.origin + url.pathname.replace(/\/+$/, "");
  } catch {
    // Refused below.
  }
  throw new NodemillError(`'${address}' is not an address like http://localhost:8740.`, { code: "invalid_address" });
}

export class Transport {
  readonly address: string;
  readonly retries: number;
  readonly #token: string | undefined;

  constructor(address: string, { token, retries = 3 }: ClientOptions) {
    this.address = baseAddress(address);
    this.#token = token?.trim();
    this.retries = retries;
    if (this.#token && !/^[!-~]+$/.test(this.#token))
      throw new NodemillError("A token holds only ASCII letters, digits and punctuation.", { code: "invalid_token" });
  }

  /**
   * Sends a call until it is answered and `read` has taken the reply. Most calls are safe to repeat: readings,
   * evaluations, what is stored by its content, and submissions, which have an idempotency key.
   */
  async send<T>(path: string, call: Call, read: (response: Response) => Promise<T> | T): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      let response: Response | undefined;
      try {
        response = await fetch(this.address + path, this.#init(call));
        if (response.ok) return await read(response);
        throw await this.#refusal(response);
      } catch (cause) {
        call.signal?.throwIfAborted();
        const error = this.explain(cause, response !== undefined);
        const mayPass = isDisconnection(error) ? !call.once : PASSING_STATUSES.includes(response?.status ?? 0);
        const askedMs = response ? retryAfterMs(response) : 0;
        if (!mayPass || attempt >= this.retries || askedMs > LONGEST_RETRY_AFTER_MS) throw error;
        await sleep(askedMs + backoffMs(attempt), call.signal);
      }
    }
  }

  json<T>(path: string, call: Call = {}): Promise<T> {
    return this.send(path, call, (response) => response.json() as Promise<T>);
  }

  blob(path: string, call: Call = {}): Promise<Blob> {
    return this.send(path, call, (response) => response.blob());
  }

  explain(cause: unknown, wasAnswered: boolean): NodemillError {
    if (cause instanceof NodemillError) return cause;
    if (cause instanceof SyntaxError) return this.notNodemill();
    if (wasAnswered)
      return new NodemillError(`The connection to ${this.address} was lost.`, { code: "connection_lost", cause });
    // A browser does not tell a page which of the two it was.
    const isForeign = typeof location !== "undefined" && location.origin !== new URL(this.address).origin;
    const orRefused = isForeign ? `, or it does not allow pages from ${location.origin}` : "";
    return new NodemillError(`No server answers at ${this.address}${orRefused}.`, { code: "unreachable", cause });
  }

  notNodemill(detail = ""): NodemillError {
    return new NodemillError(`What answers at ${this.address} is not a nodemill server${detail}.`, {
      code: "invalid_reply",
    });
  }

  #init({ method = "GET", body, headers, signal }: Call): RequestInit {
    return {
      method,
      body,
      signal,
      headers: {
        ...(typeof body === "string" && { "Content-Type": "application/json" }),
        ...(this.#token && { Authorization: `Bearer ${this.#token}` }),
        ...headers,
      },
    };
  }

  async #refusal(response: Response): Promise<NodemillError> {
    const text = await response.text();
    if (response.headers.get("Content-Type")?.startsWith("application/problem+json")) {
      const problem = JSON.parse(text) as Problem;
      return new NodemillError(problem.detail, { code: problem.code, problem });
    }
    if (PASSING_STATUSES.includes(response.status))
      return new NodemillError(`The server behind ${this.address} is not available (${response.status}).`, {
        code: "unreachable",
      });
    return this.notNodemill(` (it said ${response.status})`);
  }
}
