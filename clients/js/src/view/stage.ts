// Draws a model on a canvas, only when something has changed.
import { Box3, NeutralToneMapping, type Vector3, WebGLRenderer } from "three";
import { OrbitCamera } from "./camera.ts";
import type { Model } from "./model.ts";
import { Studio } from "./studio.ts";

function createRenderer(canvas: HTMLCanvasElement): WebGLRenderer {
  try {
    return new WebGLRenderer({ canvas, antialias: true, alpha: true });
  } catch (cause) {
    throw new Error("This browser cannot draw in 3D: WebGL 2 is missing or turned off.", { cause });
  }
}

export class Stage {
  readonly canvas = document.createElement("canvas");
  readonly camera: OrbitCamera;
  /** Called when the camera has moved. */
  onMove: (() => void) | undefined;

  readonly #renderer = createRenderer(this.canvas);
  readonly #studio = new Studio();
  readonly #sizes = new ResizeObserver(() => this.resize(this.canvas.clientWidth, this.canvas.clientHeight));
  #model: Model | undefined;
  // Disposed after the next drawing, so that the shaders which they share with their successor are not compiled again.
  #retired: Model[] = [];
  #wireframe = false;
  #scheduled = 0;

  constructor() {
    this.#renderer.toneMapping = NeutralToneMapping;
    Object.assign(this.#renderer.shadowMap, { enabled: true, autoUpdate: false });
    this.camera = new OrbitCamera(this.canvas, () => {
      this.#drawSoon();
      this.onMove?.();
    });
    this.canvas.tabIndex = 0;
    this.canvas.setAttribute("role", "application");
    this.canvas.setAttribute("aria-label", "3D view. Arrow keys turn it, plus and minus zoom, and F fits.");
    this.canvas.addEventListener("keydown", (event) => this.#press(event));
    this.canvas.addEventListener("dblclick", () => this.fit());
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.#renderer.shadowMap.needsUpdate = true;
      this.#drawSoon();
    });
    this.#sizes.observe(this.canvas);
  }

  /** Takes the model, and disposes of it when it is replaced. */
  show(model: Model | undefined): void {
    const wasEmpty = this.#model?.isEmpty ?? true;
    if (this.#model) {
      this.#studio.remove(this.#model.root);
      this.#retired.push(this.#model);
    }
    // A hidden tab draws nothing, and must not pile them up.
    if (this.#retired.length > 1) this.#retired.pop()?.dispose();
    this.#model = model;
    if (model) this.#studio.add(model.root);
    model?.showWires(this.#wireframe);
    this.#studio.surround(this.#bounds);
    this.#renderer.shadowMap.needsUpdate = true;
    if (this.camera.isAutomatic) this.camera.frame(this.#samples, !wasEmpty);
    this.#drawSoon();
  }

  set wireframe(visible: boolean) {
    this.#wireframe = visible;
    this.#model?.showWires(visible);
    this.#drawSoon();
  }

  fit(): void {
    this.camera.isAutomatic = true;
    this.camera.frame(this.#samples);
    this.onMove?.();
  }

  /** In CSS pixels. A canvas that is in a page follows its own size. */
  resize(width: number, height: number): void {
    if (width === 0 || height === 0) return;
    this.#renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.camera.aspect = width / height;
    if (this.camera.isAutomatic) this.camera.frame(this.#samples);
    this.draw();
  }

  draw(): void {
    cancelAnimationFrame(this.#scheduled);
    this.#scheduled = 0;
    this.camera.clipTo(this.#bounds);
    this.#renderer.render(this.#studio, this.camera);
    for (const model of this.#retired.splice(0)) model.dispose();
  }

  dispose(): void {
    cancelAnimationFrame(this.#scheduled);
    this.#sizes.disconnect();
    this.camera.release();
    for (const model of [this.#model, ...this.#retired]) model?.dispose();
    this.#renderer.dispose();
    this.#renderer.forceContextLoss();
    this.canvas.remove();
  }

  get #bounds(): Box3 {
    return this.#model?.bounds ?? new Box3();
  }

  get #samples(): Vector3[] {
    return this.#model?.samples ?? [];
  }

  #drawSoon(): void {
    this.#scheduled ||= requestAnimationFrame(() => this.draw());
  }

  #press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key.toLowerCase() === "f") this.fit();
    else if (this.camera.press(event.key)) event.preventDefault();
  }
}
