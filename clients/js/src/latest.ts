type Task = (signal: AbortSignal) => Promise<void>;

export interface LatestRunnerOptions {
  /** Gets the failure of a task that was not overtaken. Without it, that is an unhandled rejection. */
  onError?: (error: unknown) => void;
  graceMs?: number;
}

function rethrow(error: unknown): never {
  throw error;
}

/**
 * Runs one task at a time for a control that moves faster than its results arrive. The latest task always runs, and
 * those that waited before it never do. A running task that has been overtaken gets `graceMs` from its start, so a
 * quick graph keeps drawing during a drag; after that it is aborted, so a slow one does not hold up the latest.
 */
export class LatestRunner {
  readonly #onError: (error: unknown) => void;
  readonly #graceMs: number;
  #waiting: Task | undefined;
  #running: { controller: AbortController; isOverdue: boolean } | undefined;

  constructor({ onError = rethrow, graceMs = 300 }: LatestRunnerOptions = {}) {
    this.#onError = onError;
    this.#graceMs = graceMs;
  }

  run(task: Task): void {
    this.#waiting = task;
    if (!this.#running) void this.#drain();
    else if (this.#running.isOverdue) this.#running.controller.abort();
  }

  cancel(): void {
    this.#waiting = undefined;
    this.#running?.controller.abort();
  }

  /** A newer task waits behind the one that is running. */
  get isOvertaken(): boolean {
    return this.#waiting !== undefined;
  }

  async #drain(): Promise<void> {
    for (let task = this.#waiting; task; task = this.#waiting) {
      const running = { controller: new AbortController(), isOverdue: false };
      this.#running = running;
      this.#waiting = undefined;
      const timer = setTimeout(() => {
        running.isOverdue = true;
        if (this.isOvertaken) running.controller.abort();
      }, this.#graceMs);
      try {
        await task(running.controller.signal);
      } catch (error) {
        // Apart from this loop, which a handler that throws would end.
        if (!running.controller.signal.aborted && !this.isOvertaken) void Promise.resolve(error).then(this.#onError);
      }
      clearTimeout(timer);
    }
    this.#running = undefined;
  }
}
