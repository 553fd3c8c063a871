// What a client has uploaded, kept so that it can upload it again to a server that has lost it.

export interface Upload {
  path: "/v1/graphs" | "/v1/assets";
  body: string | Blob;
}

const MOST_BYTES = 128 << 20;

function sizeOf({ body }: Upload): number {
  return typeof body === "string" ? body.length : body.size;
}

export class Uploads {
  readonly #byId = new Map<string, Upload>();
  #bytes = 0;

  remember(id: string, upload: Upload): void {
    this.forget(id);
    this.#byId.set(id, upload);
    this.#bytes += sizeOf(upload);
    for (const oldest of this.#byId.keys()) {
      if (this.#bytes <= MOST_BYTES || oldest === id) break;
      this.forget(oldest);
    }
  }

  forget(id: string): void {
    const upload = this.#byId.get(id);
    if (upload) this.#bytes -= sizeOf(upload);
    this.#byId.delete(id);
  }

  /** Those that `text` names, and those that they name in turn, each after what it needs. */
  namedIn(text: string, found = new Set<Upload>()): Set<Upload> {
    for (const [id] of text.matchAll(/\b[0-9a-f]{64}\b/g)) {
      const upload = this.#byId.get(id);
      if (!upload || found.has(upload)) continue;
      if (typeof upload.body === "string") this.namedIn(upload.body, found);
      found.add(upload);
    }
    return found;
  }
}
