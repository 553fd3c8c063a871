// An orbiting camera, for the pointer and the keyboard.
import { Box3, MathUtils, PerspectiveCamera, Sphere, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** Where the camera is, then what it looks at. */
export type Pose = [number, number, number, number, number, number];

const HOME_DIRECTION = new Vector3(0.58, 0.42, 1).normalize();
const MARGIN = 1.12;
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

function cornersOf({ min, max }: Box3): Vector3[] {
  return [min.x, max.x].flatMap((x) => [min.y, max.y].flatMap((y) => [min.z, max.z].map((z) => new Vector3(x, y, z))));
}

export class OrbitCamera extends PerspectiveCamera {
  /** True until someone moves the camera. Till then it keeps the model in view as that changes. */
  isAutomatic = true;
  readonly #controls: OrbitControls;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    super(32);
    this.position.copy(HOME_DIRECTION);
    this.#controls = new OrbitControls(this, canvas);
    this.#controls.addEventListener("change", onChange);
    this.#controls.addEventListener("start", () => (this.isAutomatic = false));
  }

  get pose(): Pose {
    return [...this.position.toArray(), ...this.#controls.target.toArray()];
  }

  set pose(pose: Pose) {
    this.isAutomatic = false;
    this.position.fromArray(pose);
    this.#controls.target.fromArray(pose, 3);
    this.#controls.update();
  }

  /** Keeps its direction, and goes as near as shows all of `bounds`. */
  frame(bounds: Box3): void {
    if (bounds.isEmpty()) return;
    const { target } = this.#controls;
    const direction = this.position.clone().sub(target).normalize();
    bounds.getCenter(target);
    const slope = Math.tan(MathUtils.degToRad(this.fov / 2)) / MARGIN;
    const toCamera = this.quaternion.clone().invert();
    const distances = cornersOf(bounds).map((corner) => {
      const { x, y, z } = corner.sub(target).applyQuaternion(toCamera);
      return z + Math.max(Math.abs(x) / this.aspect, Math.abs(y)) / slope;
    });
    this.position.copy(target).addScaledVector(direction, Math.max(...distances) || 1);
    this.#controls.update();
  }

  /** Whether it was one of the camera's keys. */
  press(key: string): boolean {
    const step = KEYS[key];
    if (!step) return false;
    const { target } = this.#controls;
    const orbit = new Spherical().setFromVector3(this.position.clone().sub(target));
    orbit.set(orbit.radius * step[2], orbit.phi + step[1], orbit.theta + step[0]).makeSafe();
    this.isAutomatic = false;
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
}
