// A result as three.js objects.
import {
  Box3,
  BufferGeometry,
  DoubleSide,
  InstancedMesh,
  Line,
  LineBasicMaterial,
  Material,
  Mesh,
  MeshBasicMaterial,
  MeshStandardMaterial,
  Object3D,
  Points,
  PointsMaterial,
} from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { countInstances, instancedLinesAndPoints } from "./instancing.ts";

/** What is drawn, with every instance counted. */
export interface Counts {
  triangles: number;
  lines: number;
  points: number;
  instances: number;
}

type Drawn = Object3D & { geometry: BufferGeometry; material: Material };

const CLAY = 0xb9bec7;
const INK = 0xe0762a;
const WIRE = new MeshBasicMaterial({ color: 0x10151c, wireframe: true, transparent: true, opacity: 0.45 });

function isDrawn(object: Object3D): object is Drawn {
  return object instanceof Mesh || object instanceof Line || object instanceof Points;
}

function drawPointsRound(material: PointsMaterial): void {
  material.size = 5;
  material.onBeforeCompile = (shader) => {
    const discard = "if (length(gl_PointCoord - 0.5) > 0.5) discard;";
    shader.fragmentShader = shader.fragmentShader.replace("void main() {", `$& ${discard}`);
  };
}

/** What has no material would be glTF's default, a rough white metal, which shows a shape poorly. */
function dress(material: Material): void {
  const isPlain = material.name === "" && !material.vertexColors;
  if (material instanceof MeshStandardMaterial) {
    if (material.name === "") material.setValues({ metalness: 0, roughness: 0.6, side: DoubleSide });
    if (isPlain) material.color.set(CLAY);
    // Faces step back, so that lines and wires on them are seen.
    material.setValues({ polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
  } else if (material instanceof PointsMaterial || material instanceof LineBasicMaterial) {
    if (isPlain) material.color.set(INK);
    if (material instanceof PointsMaterial) drawPointsRound(material);
  }
}

function wiresOf(mesh: Drawn): Mesh {
  if (!(mesh instanceof InstancedMesh)) return new Mesh(mesh.geometry, WIRE);
  const wires = new InstancedMesh(mesh.geometry, WIRE, 0);
  wires.instanceMatrix = mesh.instanceMatrix;
  wires.count = mesh.count;
  return wires;
}

export class Model {
  readonly bounds: Box3;
  readonly counts: Counts = { triangles: 0, lines: 0, points: 0, instances: 0 };
  readonly #parts: Drawn[] = [];
  #wires: Mesh[] | undefined;

  static async load(gltf: ArrayBuffer): Promise<Model> {
    const { scene, parser } = await new GLTFLoader().register(instancedLinesAndPoints).parseAsync(gltf, "");
    return new Model(scene, countInstances(parser));
  }

  private constructor(
    readonly root: Object3D,
    instances: number,
  ) {
    this.counts.instances = instances;
    root.traverse((object) => {
      if (isDrawn(object)) this.#parts.push(object);
    });
    for (const part of this.#parts) {
      dress(part.material);
      part.castShadow = part instanceof Mesh && !part.material.transparent;
      part.receiveShadow = part instanceof Mesh;
      const copies = part instanceof InstancedMesh ? part.count : 1;
      const corners = copies * (part.geometry.index ?? part.geometry.getAttribute("position")).count;
      if (part instanceof Mesh) this.counts.triangles += corners / 3;
      else if (part instanceof Line) this.counts.lines += corners / 2;
      else this.counts.points += corners;
    }
    this.bounds = new Box3().setFromObject(root);
  }

  get isEmpty(): boolean {
    return this.#parts.length === 0;
  }

  showWires(visible: boolean): void {
    if (visible)
      this.#wires ??= this.#parts
        .filter((part) => part instanceof Mesh)
        .map((part) => {
          const wires = wiresOf(part);
          part.add(wires);
          return wires;
        });
    for (const wires of this.#wires ?? []) wires.visible = visible;
  }

  dispose(): void {
    for (const part of this.#parts) {
      part.geometry.dispose();
      part.material.dispose();
    }
    for (const part of [...this.#parts, ...(this.#wires ?? [])]) if (part instanceof InstancedMesh) part.dispose();
  }
}
