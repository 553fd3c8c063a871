import type { Nodemill } from "nodemill";
import { useEffect, useState } from "preact/hooks";
import { messageOf, useSession } from "../session.ts";

export type Loader<T> = (client: Nodemill, signal: AbortSignal) => Promise<T>;

export interface Loaded<T> {
  value?: T | undefined;
  error?: string | undefined;
}

/** Loads again when `load` changes, when a lost server returns, and `everyMs` after each answer. */
export function useLoad<T>(load: Loader<T>, everyMs?: number): Loaded<T> {
  const { client, epoch, absorb } = useSession();
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  useEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    const run = async (): Promise<void> => {
      try {
        const isUnseenRepeat = timer !== undefined && document.hidden;
        if (!isUnseenRepeat) {
          const value = await load(client, stop.signal);
          if (!stop.signal.aborted) setLoaded({ value });
        }
      } catch (error) {
        if (stop.signal.aborted || absorb(error)) return;
        setLoaded(({ value }) => ({ value, error: messageOf(error) }));
      }
      if (everyMs && !stop.signal.aborted) timer = setTimeout(() => void run(), everyMs);
    };
    void run();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [load, everyMs, client, epoch, absorb]);
  return loaded;
}

export function useTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · nodemill` : "nodemill";
  }, [title]);
}
