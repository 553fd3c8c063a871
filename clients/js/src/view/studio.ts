// Light that suits any model: a room to reflect, a sun, and a floor that shows only the shadow.
import {
  Box3,
  DirectionalLight,
  Mesh,
  PlaneGeometry,
  PMREMGenerator,
  Scene,
  ShadowMaterial,
  Sphere,
  Vector3,
  WebGLRenderer,
} from "three";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";

const TOWARDS_SUN = new Vector3(-0.45, 0.85, 0.6).normalize();
const SHADOW_PIXELS = 2048;

export class Studio extends Scene {
  readonly #sun = new DirectionalLight(0xfff2e0, 2.2);
  readonly #floor = new Mesh(new PlaneGeometry().rotateX(-Math.PI / 2), new ShadowMaterial({ opacity: 0.18 }));

  constructor(renderer: WebGLRenderer) {
    super();
    this.reflectRoom(renderer);
    this.environmentIntensity = 0.55;
    this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.setScalar(SHADOW_PIXELS);
    this.#sun.shadow.radius = 2.5;
    this.#floor.receiveShadow = true;
    this.#floor.material.depthWrite = false;
    this.add(this.#sun, this.#sun.target, this.#floor);
  }

  /** The room is drawn into a texture, so this is needed again when a lost context returns. */
  reflectRoom(renderer: WebGLRenderer): void {
    const generator = new PMREMGenerator(renderer);
    const room = new RoomEnvironment();
    this.environment?.dispose();
    this.environment = generator.fromScene(room, 0.03, 0.1, 100, { size: 64 }).texture;
    room.dispose();
    generator.dispose();
  }

  surround(bounds: Box3): void {
    this.#floor.visible = !bounds.isEmpty();
    if (bounds.isEmpty()) return;
    const { center, radius: exactRadius } = bounds.getBoundingSphere(new Sphere());
    const radius = exactRadius || 1;
    this.#sun.target.position.copy(center);
    this.#sun.position.copy(center).addScaledVector(TOWARDS_SUN, 2 * radius);
    const { shadow } = this.#sun;
    Object.assign(shadow.camera, { left: -radius, right: radius, bottom: -radius, top: radius });
    Object.assign(shadow.camera, { near: radius, far: 6 * radius });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = (7 * radius) / SHADOW_PIXELS;
    this.#floor.position.set(center.x, bounds.min.y - radius / 500, center.z);
    this.#floor.scale.setScalar(6 * radius);
  }
}
