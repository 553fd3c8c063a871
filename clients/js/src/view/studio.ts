// Light that suits any model: a sun, and a floor that shows only the shadow.
import { Box3, DirectionalLight, Mesh, PlaneGeometry, Scene, ShadowMaterial, Sphere, Vector3 } from "three";

const TOWARDS_SUN = new Vector3(-0.42, 0.95, 0.58).normalize();
const SHADOW_PIXELS = 2048;

/** It fades with the distance from the model, since a long shadow would be cut off by the edge of the picture. */
function fadingShadow(): ShadowMaterial {
  const material = new ShadowMaterial({ opacity: 0.26, depthWrite: false });
  material.onBeforeCompile = (shader) => {
    const main = "void main() {";
    shader.vertexShader = shader.vertexShader.replace(main, "varying vec2 place; $& place = position.xz;");
    shader.fragmentShader = shader.fragmentShader
      .replace(main, "varying vec2 place; $&")
      .replace(/}\s*$/, "gl_FragColor *= 1.0 - smoothstep(0.1, 0.5, length(place)); }");
  };
  return material;
}

export class Studio extends Scene {
  readonly #sun = new DirectionalLight(0xfff2e0, 2.2);
  readonly #floor = new Mesh(new PlaneGeometry().rotateX(-Math.PI / 2), fadingShadow());

  constructor() {
    super();
    this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.setScalar(SHADOW_PIXELS);
    this.#sun.shadow.radius = 2.5;
    this.#floor.receiveShadow = true;
    this.add(this.#sun, this.#sun.target, this.#floor);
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
    this.#floor.scale.setScalar(2.4 * radius);
  }
}
