export type Task = (signal: AbortSignal) => Promise<void>;

/**
 * Runs one task at a time for a control that moves faster than its results arrive. The latest task always runs, and
 * those that waited before it never do. A running task that has been overtaken gets `graceMs` from its start, so a
 * quick graph keeps drawing during a drag; after that it is aborted, so a slow one does not hold up the latest.
 */
export class Latest {
  #waiting: Task | undefined;
  #running: { controller: AbortController; isOverdue: boolean } | undefined;

  constructor(
    readonly onError: (error: unknown) => void,
    readonly graceMs = 300,
  ) {}

  run(task: Task): void {
    this.#waiting = task;
    if (!this.#running) void this.#drain();
    else if (this.#running.isOverdue) this.#running.controller.abort();
  }

  cancel(): void {
    this.#waiting = undefined;
    this.#running?.controller.abort();
  }

  /** No task waits behind the one that is running. */
  get isCurrent(): boolean {
    return this.#waiting === undefined;
  }

  async #drain(): Promise<void> {
    for (let task = this.#waiting; task; task = this.#waiting) {
      const running = { controller: new AbortController(), isOverdue: false };
      this.#running = running;
      this.#waiting = undefined;
      const timer = setTimeout(() => {
        running.isOverdue = true;
        if (!this.isCurrent) running.controller.abort();
      }, this.graceMs);
      try {
        await task(running.controller.signal);
      } catch (error) {
        if (!running.controller.signal.aborted && this.isCurrent) this.onError(error);
      }
      clearTimeout(timer);
    }
    this.#running = undefined;
  }
}
