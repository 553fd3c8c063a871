// <nodemill-view>: a graph's geometry in any page. docs/javascript.md lists its attributes and events.
import { Nodemill } from "../client.ts";
import { Latest } from "../latest.ts";
import type { Result } from "../result.ts";
import type { EvaluationRequest, Graph, GraphDocument, Inputs } from "../types.ts";
import { readControls } from "./form.ts";
import { Model } from "./model.ts";
import { Stage } from "./stage.ts";

const STYLE = `
  :host { display: grid; grid-template: minmax(0, 1fr) auto / minmax(0, 1fr); height: 480px; }
  :host([hidden]), p:empty { display: none; }
  canvas { grid-area: 1 / 1; width: 100%; height: 100%; }
  p { grid-area: 1 / 1; place-self: end center; margin: 12px; padding: 8px 12px; border-radius: 8px;
      background: #fdeceb; color: #8f1d14; font: 14px/1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
  slot { grid-area: 2 / 1; display: flex; flex-wrap: wrap; gap: 8px 20px; justify-content: center; }`;

interface Source {
  client: Nodemill;
  graph: Graph;
  /** What the request at `src` sets. */
  presets: Omit<EvaluationRequest, "graph">;
}

async function fetchRequest(src: string): Promise<EvaluationRequest> {
  const response = await fetch(src).catch(() => undefined);
  const read: unknown = response?.ok ? await response.json().catch(() => undefined) : undefined;
  if (typeof read !== "object" || read === null) throw new Error(`No graph could be read from ${src}.`);
  return "graph" in read ? (read as EvaluationRequest) : { graph: read as GraphDocument };
}

export class NodemillView extends HTMLElement {
  static readonly observedAttributes = ["server", "token", "graph", "src", "inputs", "frame", "wireframe"];

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #message = document.createElement("p");
  readonly #latest = new Latest((error) => this.#fail(error));
  #stage: Stage | undefined;
  #source: Promise<Source> | undefined;
  #inputs: Inputs | undefined;
  #result: Result | undefined;

  constructor() {
    super();
    const style = new CSSStyleSheet();
    style.replaceSync(STYLE);
    this.#root.adoptedStyleSheets = [style];
    this.#message.part.add("message");
    this.#message.setAttribute("role", "alert");
    const slot = document.createElement("slot");
    slot.addEventListener("slotchange", () => this.#update());
    this.#root.append(this.#message, slot);
    this.addEventListener("input", () => this.#update());
    // A page may set the property before this script has loaded, and that would hide the accessor.
    const early = Object.getOwnPropertyDescriptor(this, "inputs");
    if (early && Reflect.deleteProperty(this, "inputs")) this.#inputs = early.value as Inputs;
  }

  /** Values by input name. Assign a new object to change them; controls within the element win over them. */
  get inputs(): Inputs {
    try {
      return this.#inputs ?? (JSON.parse(this.getAttribute("inputs") ?? "{}") as Inputs);
    } catch {
      throw new Error(`The inputs attribute is not JSON like {"Size": 4}.`);
    }
  }

  set inputs(inputs: Inputs) {
    this.#inputs = inputs;
    this.#update();
  }

  /** The result on show. */
  get result(): Result | undefined {
    return this.#result;
  }

  fit(): void {
    this.#stage?.fit();
  }

  connectedCallback(): void {
    try {
      this.#stage = new Stage();
    } catch (error) {
      this.#fail(error);
      return;
    }
    this.#stage.wireframe = this.hasAttribute("wireframe");
    this.#root.prepend(this.#stage.canvas);
    this.#update();
  }

  disconnectedCallback(): void {
    this.#latest.cancel();
    this.#stage?.dispose();
    this.#stage = undefined;
    this.removeAttribute("aria-busy");
  }

  attributeChangedCallback(name: string): void {
    if (name === "wireframe") {
      if (this.#stage) this.#stage.wireframe = this.hasAttribute(name);
      return;
    }
    if (name === "inputs") this.#inputs = undefined;
    else if (name !== "frame") this.#source = undefined;
    this.#update();
  }

  async #open(): Promise<Source> {
    const address = new URL(
      this.getAttribute("server") ?? "..",
      this.hasAttribute("server") ? location.href : import.meta.url,
    );
    const client = new Nodemill(address.href, { token: this.getAttribute("token") ?? undefined });
    const src = this.getAttribute("src");
    const { graph, ...presets } = src ? await fetchRequest(src) : { graph: this.getAttribute("graph") ?? "" };
    return { client, presets, graph: await (typeof graph === "string" ? client.graph(graph) : client.upload(graph)) };
  }

  #update(): void {
    if (!this.#stage || !(this.getAttribute("graph") ?? this.getAttribute("src"))) return;
    this.setAttribute("aria-busy", "true");
    this.#latest.run(async (signal) => {
      const isNew = !this.#source;
      const { client, graph, presets } = await (this.#source ??= this.#open()).catch((error: unknown) => {
        this.#source = undefined;
        throw error;
      });
      const inputs = { ...presets.inputs, ...this.inputs, ...readControls(this, graph.interface.inputs) };
      const frame = this.hasAttribute("frame") ? Number(this.getAttribute("frame")) : presets.frame;
      const result = await client.evaluate({ ...presets, graph: graph.id, inputs, frame, format: "glb" }, { signal });
      const model = await Model.load(result.bytes);
      signal.throwIfAborted();
      if (isNew) this.#stage?.show(undefined);
      this.#stage?.show(model);
      this.#result = result;
      this.#settle("", new CustomEvent("nodemill-result", { detail: result, bubbles: true }));
    });
  }

  #fail(error: unknown): void {
    const message = error instanceof Error ? error.message : String(error);
    this.#settle(message, new CustomEvent("nodemill-error", { detail: error, bubbles: true }));
  }

  #settle(message: string, event: Event): void {
    this.#message.textContent = message;
    if (this.#latest.isCurrent) this.removeAttribute("aria-busy");
    this.dispatchEvent(event);
  }
}

if (!customElements.get("nodemill-view")) customElements.define("nodemill-view", NodemillView);

declare global {
  interface HTMLElementTagNameMap {
    "nodemill-view": NodemillView;
  }
  interface HTMLElementEventMap {
    "nodemill-result": CustomEvent<Result>;
    "nodemill-error": CustomEvent<Error>;
  }
}
