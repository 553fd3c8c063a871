// <nodemill-view>: a graph's geometry in any page. docs/javascript.md lists its attributes and events.
import { LatestRunner } from "../latest.ts";
import type { Result } from "../result.ts";
import type { Inputs } from "../types.ts";
import { readControls } from "./form.ts";
import { Model } from "./model.ts";
import { openSource, type Source } from "./source.ts";
import { Stage } from "./stage.ts";

const STYLE = `
  :host { display: grid; grid-template: minmax(0, 1fr) auto / minmax(0, 1fr); height: 480px; }
  :host([hidden]), p:empty { display: none; }
  canvas { grid-area: 1 / 1; width: 100%; height: 100%; }
  p { grid-area: 1 / 1; place-self: end center; margin: 12px; padding: 8px 12px; border-radius: 8px;
      background: #fdeceb; color: #8f1d14; font: 14px/1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
  slot { grid-area: 2 / 1; display: flex; flex-wrap: wrap; gap: 8px 20px; justify-content: center; align-items: center; }`;

/** So that a framework may import this module while it renders on a server. */
const Base = typeof HTMLElement === "undefined" ? (Object as unknown as typeof HTMLElement) : HTMLElement;
const TEXT_ATTRIBUTES = ["server", "token", "graph", "src"] as const;
const ATTRIBUTES = [...TEXT_ATTRIBUTES, "inputs", "frame", "wireframe"];

export class NodemillView extends Base {
  static readonly observedAttributes = ATTRIBUTES;

  declare server: string | null;
  declare token: string | null;
  declare graph: string | null;
  declare src: string | null;
  static {
    for (const name of TEXT_ATTRIBUTES)
      Object.defineProperty(this.prototype, name, {
        get(this: NodemillView) {
          return this.getAttribute(name);
        },
        set(this: NodemillView, value: string | null) {
          this.#reflect(name, value);
        },
      });
  }

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #message = document.createElement("p");
  readonly #latest = new LatestRunner({ onError: (error) => this.#fail(error) });
  #stage: Stage | undefined;
  #source: Promise<Source> | undefined;
  #inputs: Inputs | undefined;
  #result: Result | undefined;
  #shownGraph: string | undefined;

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
    // A page may set a property before this script has loaded, and that would hide its accessor.
    for (const name of ATTRIBUTES) {
      const early = Object.getOwnPropertyDescriptor(this, name);
      if (early && Reflect.deleteProperty(this, name)) Reflect.set(this, name, early.value);
    }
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

  get frame(): number | null {
    return this.hasAttribute("frame") ? Number(this.getAttribute("frame")) : null;
  }

  set frame(frame: number | null) {
    this.#reflect("frame", frame);
  }

  get wireframe(): boolean {
    return this.hasAttribute("wireframe");
  }

  set wireframe(isDrawn: boolean) {
    this.toggleAttribute("wireframe", isDrawn);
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
    this.#stage.wireframe = this.wireframe;
    this.#root.prepend(this.#stage.canvas);
    this.#update();
  }

  disconnectedCallback(): void {
    this.#latest.cancel();
    this.#stage?.dispose();
    this.#stage = undefined;
    this.removeAttribute("aria-busy");
  }

  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (before === now && name !== "inputs") return;
    if (name === "wireframe") {
      if (this.#stage) this.#stage.wireframe = this.wireframe;
      return;
    }
    if (name === "inputs") this.#inputs = undefined;
    else if (name !== "frame") this.#source = undefined;
    this.#update();
  }

  #update(): void {
    if (!this.#stage || !(this.graph ?? this.src)) return;
    this.setAttribute("aria-busy", "true");
    this.#latest.run(async (signal) => {
      const opening = (this.#source ??= openSource(this));
      const { client, graph, presets } = await opening.catch((error: unknown) => {
        if (this.#source === opening) this.#source = undefined;
        throw error;
      });
      const controls = readControls(this, graph.interface.inputs);
      const inputs = { ...presets.inputs, ...this.inputs, ...controls.inputs };
      const frame = controls.frame ?? this.frame ?? presets.frame;
      const result = await client.evaluate({ ...presets, graph: graph.id, inputs, frame, format: "glb" }, { signal });
      const model = await Model.load(result.bytes);
      signal.throwIfAborted();
      this.#stage?.show(model);
      if (this.#shownGraph !== graph.id) this.fit();
      [this.#result, this.#shownGraph] = [result, graph.id];
      this.#settle("", new CustomEvent("nodemill-result", { detail: result, bubbles: true }));
    });
  }

  #reflect(name: string, value: string | number | null | undefined): void {
    if (value === null || value === undefined) this.removeAttribute(name);
    else this.setAttribute(name, String(value));
  }

  #fail(error: unknown): void {
    const message = error instanceof Error ? error.message : String(error);
    this.#settle(message, new CustomEvent("nodemill-error", { detail: error, bubbles: true }));
  }

  #settle(message: string, event: Event): void {
    this.#message.textContent = message;
    if (!this.#latest.isOvertaken) this.removeAttribute("aria-busy");
    this.dispatchEvent(event);
  }
}

if (typeof customElements !== "undefined" && !customElements.get("nodemill-view"))
  customElements.define("nodemill-view", NodemillView);

declare global {
  interface HTMLElementTagNameMap {
    "nodemill-view": NodemillView;
  }
  interface HTMLElementEventMap {
    "nodemill-result": CustomEvent<Result>;
    "nodemill-error": CustomEvent<Error>;
  }
}
