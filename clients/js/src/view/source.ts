// Finding the graph that a <nodemill-view> names.
import { Nodemill } from "../client.ts";
import { isClipboardText } from "../clipper.ts";
import type { EvaluationRequest, Graph, GraphDocument, Problem } from "../types.ts";

export interface Source {
  client: Nodemill;
  graph: Graph;
  /** What the request at `src` sets. */
  presets: Omit<EvaluationRequest, "graph">;
}

type Attributes = Record<"server" | "token" | "graph" | "src", string | null>;

async function fetchRequest(url: string, token: string | null): Promise<EvaluationRequest> {
  const failure = (reason: string): Error => new Error(`No graph could be read from ${url}: ${reason}`);
  const headers = token ? { Authorization: `Bearer ${token.trim()}` } : undefined;
  const response = await fetch(url, { headers }).catch(() => {
    throw failure(`nothing answers there, or it does not allow pages from ${location.origin}.`);
  });
  const text = await response.clone().text();
  if (response.ok && isClipboardText(text)) return { graph: text };
  const read: unknown = await response.json().catch(() => undefined);
  if (!response.ok) throw failure((read as Partial<Problem> | undefined)?.detail ?? `it said ${response.status}.`);
  if (typeof read !== "object" || read === null) throw failure("it is not a JSON document.");
  return "graph" in read ? (read as EvaluationRequest) : { graph: read as GraphDocument };
}

export async function openSource({ server, token, graph: id, src }: Attributes): Promise<Source> {
  const address = server === null ? new URL("..", import.meta.url) : new URL(server, document.baseURI);
  const client = new Nodemill(address.href, { token: token ?? undefined });
  const url = src && new URL(src, document.baseURI).href;
  // The token goes to its own server alone.
  const { graph, ...presets } = url
    ? await fetchRequest(url, url.startsWith(`${client.address}/v1/`) ? token : null)
    : { graph: id ?? "" };
  return {
    client,
    presets,
    graph: await (typeof graph === "string" && !isClipboardText(graph)
      ? client.getGraph(graph)
      : client.uploadGraph(graph)),
  };
}
