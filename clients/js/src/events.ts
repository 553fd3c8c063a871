// Server-sent events, read with fetch: EventSource cannot send a token, and Node lacks it.
import { backoffMs, sleep, type Transport } from "./transport.ts";

async function* readEvents<T>(body: ReadableStream<Uint8Array<ArrayBuffer>>): AsyncGenerator<T> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  let data: string[] = [];
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (unread + chunk.value).split(/\r?\n/);
      unread = lines.pop() ?? "";
      for (const line of lines) {
        if (line.startsWith("data:")) data.push(line.slice("data:".length));
        if (line !== "" || data.length === 0) continue;
        yield JSON.parse(data.join("\n")) as T;
        data = [];
      }
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

/** Every stream begins with the present state, so one that breaks is simply opened again. */
export async function* followEvents<T>(
  transport: Transport,
  path: string,
  isLast: (event: T) => boolean,
  signal?: AbortSignal,
): AsyncGenerator<T, void> {
  for (let fruitless = 0; ; fruitless++) {
    const body = await transport.send(path, { signal }, (response) => {
      if (response.body && response.headers.get("Content-Type")?.startsWith("text/event-stream")) return response.body;
      throw transport.notNodemill();
    });
    let cause: unknown;
    try {
      for await (const event of readEvents<T>(body)) {
        fruitless = 0;
        yield event;
        if (isLast(event)) return;
      }
    } catch (error) {
      cause = error;
    }
    signal?.throwIfAborted();
    if (fruitless > transport.retries) throw transport.explain(cause, true);
    await sleep(backoffMs(fruitless), signal);
  }
}
