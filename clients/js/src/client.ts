import { writeJson } from "./buffers.ts";
import { NodemillError } from "./errors.ts";
import { followEvents } from "./events.ts";
import { readResult, type Result } from "./result.ts";
import { type Call, type CallOptions, type ClientOptions, Transport } from "./transport.ts";
import type * as api from "./types.ts";
import { type Upload, Uploads } from "./uploads.ts";

export interface SubmitOptions extends CallOptions {
  /** Submissions with one key make one job or batch. Without it, each call has a key of its own. */
  idempotencyKey?: string;
}

export interface WaitOptions<Work> extends CallOptions {
  onProgress?: (work: Work) => void;
}

export function hasEnded(work: { state: api.State }): boolean {
  return work.state !== "queued" && work.state !== "running";
}

function path(kind: string, id: string, rest = ""): string {
  return `/v1/${kind}/${encodeURIComponent(id)}${rest}`;
}

function search(query: object): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString()}`;
}

// crypto.randomUUID is missing from pages served over plain HTTP, and a key need only be unique.
function newKey(): string {
  return [Date.now(), ...[0, 1].map(() => Math.floor(Math.random() * 2 ** 53))].map((n) => n.toString(36)).join("-");
}

/** A client of one server. Its methods are named after the operations of the OpenAPI document. */
export class Nodemill {
  readonly #http: Transport;
  readonly #uploads = new Uploads();

  constructor(address = "http://localhost:8740", options: ClientOptions = {}) {
    this.#http = new Transport(address, options);
  }

  get address(): string {
    return this.#http.address;
  }

  /** Aborting cancels the work on the server too. */
  evaluate(request: api.EvaluationRequest, { signal }: CallOptions = {}): Promise<Result> {
    const body = writeJson(request);
    return this.#withUploads(body, signal, () => this.#result("/v1/evaluate", { method: "POST", body, signal }));
  }

  /** Compiles and stores a graph: a document or Tree Clipper's export, its text, or its file. */
  uploadGraph(
    graph: api.GraphDocument | api.TreeClipperExport | string | Blob,
    { signal }: CallOptions = {},
  ): Promise<api.Graph> {
    const body = typeof graph === "string" || graph instanceof Blob ? graph : writeJson(graph);
    const upload = (): Promise<api.Graph> => this.#store({ path: "/v1/graphs", body }, signal);
    return typeof body === "string" ? this.#withUploads(body, signal, upload) : upload();
  }

  getGraph(id: string, { signal }: CallOptions = {}): Promise<api.Graph> {
    return this.#withUploads(id, signal, () => this.#http.json(path("graphs", id), { signal }));
  }

  getGraphDocument(id: string, { signal }: CallOptions = {}): Promise<api.GraphDocument> {
    return this.#withUploads(id, signal, () => this.#http.json(path("graphs", id, "/document"), { signal }));
  }

  listGraphs(query: api.PageQuery = {}, options?: CallOptions): Promise<api.Page<"graphs", api.ListEntry>> {
    return this.#http.json(`/v1/graphs${search(query)}`, options);
  }

  deleteGraph(id: string, options?: CallOptions): Promise<void> {
    return this.#delete("graphs", id, options);
  }

  /** Stores a geometry, or a file such as a picture, for use as `{ asset: id }`. */
  uploadAsset(asset: api.Geometry | Blob | BufferSource, { signal }: CallOptions = {}): Promise<api.Asset> {
    const isBytes = asset instanceof Blob || asset instanceof ArrayBuffer || ArrayBuffer.isView(asset);
    // Only its label tells the server that a file is a text, and not a mesh file that it cannot read.
    const type = asset instanceof Blob && asset.type.startsWith("text/") ? asset.type : "";
    return this.#store({ path: "/v1/assets", body: isBytes ? new Blob([asset], { type }) : writeJson(asset) }, signal);
  }

  /** The file, as it was uploaded. */
  getAsset(id: string, { signal }: CallOptions = {}): Promise<Blob> {
    return this.#withUploads(id, signal, () => this.#http.blob(path("assets", id), { signal }));
  }

  listAssets(query: api.PageQuery = {}, options?: CallOptions): Promise<api.Page<"assets", api.ListEntry>> {
    return this.#http.json(`/v1/assets${search(query)}`, options);
  }

  deleteAsset(id: string, options?: CallOptions): Promise<void> {
    return this.#delete("assets", id, options);
  }

  async listExamples(options?: CallOptions): Promise<api.Example[]> {
    return (await this.#http.json<{ examples: api.Example[] }>("/v1/examples", options)).examples;
  }

  getExample(name: string, options?: CallOptions): Promise<api.GraphDocument> {
    return this.#http.json(path("examples", name), options);
  }

  submitJob(request: api.JobRequest, options: SubmitOptions = {}): Promise<api.Job> {
    return this.#submit("/v1/jobs", request, options);
  }

  getJob(id: string, options?: CallOptions): Promise<api.Job> {
    return this.#http.json(path("jobs", id), options);
  }

  listJobs(query: api.JobQuery = {}, options?: CallOptions): Promise<api.Page<"jobs", api.Job>> {
    return this.#http.json(`/v1/jobs${search(query)}`, options);
  }

  /** Yields the job as it is, then as it changes, until it has ended. Aborting stops the following, not the job. */
  followJob(id: string, { signal }: CallOptions = {}): AsyncGenerator<api.Job, void> {
    return followEvents<api.Job>(this.#http, path("jobs", id, "/events"), hasEnded, signal);
  }

  /** Follows a job to its end. Gives its result, or throws the problem that it ended with. */
  async waitForJob(id: string, { signal, onProgress }: WaitOptions<api.Job> = {}): Promise<Result> {
    for await (const job of this.followJob(id, { signal })) onProgress?.(job);
    return this.getJobResult(id, { signal });
  }

  getJobResult(id: string, options: CallOptions = {}): Promise<Result> {
    return this.#result(path("jobs", id, "/result"), options);
  }

  getJobProfile(id: string, options?: CallOptions): Promise<api.Profile> {
    return this.#http.json(path("jobs", id, "/profile"), options);
  }

  cancelJob(id: string, { signal }: CallOptions = {}): Promise<api.Job> {
    return this.#http.json(path("jobs", id, "/cancel"), { method: "POST", signal });
  }

  deleteJob(id: string, options?: CallOptions): Promise<void> {
    return this.#delete("jobs", id, options);
  }

  submitBatch(request: api.BatchRequest, options: SubmitOptions = {}): Promise<api.Batch> {
    return this.#submit("/v1/batches", request, options);
  }

  getBatch(id: string, options?: CallOptions): Promise<api.Batch> {
    return this.#http.json(path("batches", id), options);
  }

  listBatches(query: api.PageQuery = {}, options?: CallOptions): Promise<api.Page<"batches", api.Batch>> {
    return this.#http.json(`/v1/batches${search(query)}`, options);
  }

  listRows(
    id: string,
    query: api.PageQuery & { state?: api.State | undefined } = {},
    options?: CallOptions,
  ): Promise<api.Page<"rows", api.Row>> {
    return this.#http.json(path("batches", id, `/rows${search(query)}`), options);
  }

  /** The rows that have ended since `cursor`, in that order. */
  listFinishedRows(id: string, query: api.PageQuery = {}, options?: CallOptions): Promise<api.FinishedRows> {
    return this.#http.json(path("batches", id, `/finished${search(query)}`), options);
  }

  followBatch(id: string, { signal }: CallOptions = {}): AsyncGenerator<api.Batch, void> {
    return followEvents<api.Batch>(this.#http, path("batches", id, "/events"), hasEnded, signal);
  }

  /** Follows a batch to its end, and gives it. Rows fail alone, so its `state` and counts tell how it went. */
  async waitForBatch(id: string, { signal, onProgress }: WaitOptions<api.Batch> = {}): Promise<api.Batch> {
    for await (const batch of this.followBatch(id, { signal })) onProgress?.(batch);
    return this.getBatch(id, { signal });
  }

  cancelBatch(id: string, { signal }: CallOptions = {}): Promise<api.Batch> {
    return this.#http.json(path("batches", id, "/cancel"), { method: "POST", signal });
  }

  /** Queues the failed rows again. */
  retryBatch(id: string, { signal }: CallOptions = {}): Promise<api.Batch> {
    return this.#http.json(path("batches", id, "/retry"), { method: "POST", signal, once: true });
  }

  /** A ZIP of the results, with a manifest. */
  getArchive(id: string, options?: CallOptions): Promise<Blob> {
    return this.#http.blob(path("batches", id, "/archive"), options);
  }

  deleteBatch(id: string, options?: CallOptions): Promise<void> {
    return this.#delete("batches", id, options);
  }

  async listNodes(options?: CallOptions): Promise<api.NodeType[]> {
    return (await this.#http.json<{ nodes: api.NodeType[] }>("/v1/nodes", options)).nodes;
  }

  getStatus(options?: CallOptions): Promise<api.Status> {
    return this.#http.json("/v1/status", options);
  }

  getCaller(options?: CallOptions): Promise<api.Caller> {
    return this.#http.json("/v1/caller", options);
  }

  #result(route: string, call: Call): Promise<Result> {
    return this.#http.send(route, call, async (response) => {
      const result = await readResult(response);
      if (result) return result;
      throw this.#http.notNodemill();
    });
  }

  async #store<T extends { id: string }>(upload: Upload, signal?: AbortSignal): Promise<T> {
    const stored = await this.#http.json<T>(upload.path, { method: "POST", body: upload.body, signal });
    this.#uploads.remember(stored.id, upload);
    return stored;
  }

  async #delete(kind: string, id: string, { signal }: CallOptions = {}): Promise<void> {
    this.#uploads.forget(id);
    await this.#http.send(path(kind, id), { method: "DELETE", signal, once: true }, () => undefined);
  }

  #submit<T>(route: string, request: object, { signal, idempotencyKey = newKey() }: SubmitOptions): Promise<T> {
    const body = writeJson(request);
    const headers = { "Idempotency-Key": idempotencyKey };
    return this.#withUploads(body, signal, () => this.#http.json(route, { method: "POST", body, headers, signal }));
  }

  /** If the server has lost something that `text` names and this client uploaded, uploads it and calls once more. */
  async #withUploads<T>(text: string, signal: AbortSignal | undefined, call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      const lost = error instanceof NodemillError && error.code === "not_found" ? [...this.#uploads.namedIn(text)] : [];
      if (lost.length === 0) throw error;
      for (const upload of lost) await this.#store(upload, signal);
      return call();
    }
  }
}
