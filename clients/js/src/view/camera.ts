// An orbiting camera, for the pointer and the keyboard.
import { Box3, MathUtils, PerspectiveCamera, Sphere, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** Where the camera is, then what it looks at. */
export type Pose = [number, number, number, number, number, number];

const HOME_DIRECTION = new Vector3(0.58, 0.42, 1).normalize();
const MARGIN = 1.22;
const TURN = Math.PI / 18;
const KEYS: Record<string, [around: number, down: number, zoom: number] | undefined> = {
  ArrowLeft: [-TURN, 0, 1],
  ArrowRight: [TURN, 0, 1],
  ArrowUp: [0, -TURN, 1],
  ArrowDown: [0, TURN, 1],
  "+": [0, 0, 0.85],
  "=": [0, 0, 0.85],
  "-": [0, 0, 1 / 0.85],
};

export class OrbitCamera extends PerspectiveCamera {
  /** True until someone moves the camera. Till then it keeps the model in view as that changes. */
  isAutomatic = true;
  /** Fitting keeps the direction, so this stays true once someone has moved it. */
  wasMoved = false;
  readonly #controls: OrbitControls;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    super(32);
    this.position.copy(HOME_DIRECTION);
    this.#controls = new OrbitControls(this, canvas);
    let isHeld = false;
    this.#controls.addEventListener("start", () => (isHeld = true));
    this.#controls.addEventListener("end", () => (isHeld = false));
    this.#controls.addEventListener("change", () => {
      if (isHeld) this.#takeOver();
      onChange();
    });
  }

  get pose(): Pose {
    return [...this.position.toArray(), ...this.#controls.target.toArray()];
  }

  set pose(pose: Pose) {
    this.#takeOver();
    this.position.fromArray(pose);
    this.#controls.target.fromArray(pose, 3);
    this.#controls.update();
  }

  /**
   * Keeps its direction, and goes as near as shows all the points. With `onlyBack` it stays put if it shows them
   * already, and goes no nearer: a camera that closed in on a shrinking model would hide the change.
   */
  frame(points: Vector3[], onlyBack = false): void {
    if (points.length === 0) return;
    const rise = Math.tan(MathUtils.degToRad(this.fov / 2)) / MARGIN;
    const slope = new Vector3(rise * this.aspect, rise, 0);
    const toCamera = this.quaternion.clone().invert();
    // Seen from the camera, x and y are how far each side of its view must move out to take in every point.
    const { min: low, max: high } = new Box3();
    const [seen, edge] = [new Vector3(), new Vector3()];
    for (const point of points) {
      seen.subVectors(point, this.position).applyQuaternion(toCamera);
      high.max(edge.copy(seen).addScaledVector(slope, seen.z));
      low.min(edge.copy(seen).addScaledVector(slope, -seen.z));
    }
    if (onlyBack && Math.max(high.x, high.y, -low.x, -low.y) <= 0) return;
    const back = Math.max((high.x - low.x) / slope.x, (high.y - low.y) / slope.y) / 2;
    const middle = low.add(high).divideScalar(2);
    const distance = (onlyBack ? Math.max(back, 0) : back) - middle.z;
    const { target } = this.#controls;
    target.copy(middle).applyQuaternion(this.quaternion).add(this.position);
    // A single point has no size to go by.
    const hasSize = distance > Math.abs(middle.z) * 1e-9;
    this.position
      .set(0, 0, hasSize ? distance : 1)
      .applyQuaternion(this.quaternion)
      .add(target);
    this.#controls.update();
  }

  /** Whether it was one of the camera's keys. */
  press(key: string): boolean {
    const step = KEYS[key];
    if (!step) return false;
    const { target } = this.#controls;
    const orbit = new Spherical().setFromVector3(this.position.clone().sub(target));
    orbit.set(orbit.radius * step[2], orbit.phi + step[1], orbit.theta + step[0]).makeSafe();
    this.#takeOver();
    this.position.setFromSpherical(orbit).add(target);
    this.#controls.update();
    return true;
  }

  /** Models come in every size, so the depth range follows the model. */
  clipTo(bounds: Box3): void {
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    const distance = this.position.distanceTo(center);
    this.far = distance + 4 * Math.max(radius, 0) + distance / 100;
    this.near = Math.max(distance - 4 * Math.max(radius, 0) - distance / 100, this.far / 5000);
    this.updateProjectionMatrix();
  }

  release(): void {
    this.#controls.dispose();
  }

  #takeOver(): void {
    this.isAutomatic = false;
    this.wasMoved = true;
  }
}
