// A result as three.js objects.
import {
  Box3,
  BufferGeometry,
  DoubleSide,
  InstancedMesh,
  Line,
  LineBasicMaterial,
  Material,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshStandardMaterial,
  Object3D,
  Points,
  PointsMaterial,
  Texture,
  Vector3,
} from "three";
import type { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { countInstances, instancedLinesAndPoints } from "./instancing.ts";
import { lightByRoom } from "./room.ts";

/** What is drawn, with every instance counted. */
export interface Counts {
  triangles: number;
  lines: number;
  points: number;
  instances: number;
}

type Drawn = Object3D & { geometry: BufferGeometry; material: Material };

const SAMPLES = 20_000;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const CLAY = 0xa4aab5;
const INK = 0xe0762a;
const WIRE = new MeshBasicMaterial({ color: 0x10151c, wireframe: true, transparent: true, opacity: 0.45 });

/** Fetched by the first result that needs it, so that other pages run no WebAssembly. */
const MESHOPT = {
  supported: true,
  async decodeGltfBufferAsync(...view) {
    const { MeshoptDecoder: decoder } = await import("three/addons/libs/meshopt_decoder.module.js");
    return decoder.decodeGltfBufferAsync(...view);
  },
} as typeof MeshoptDecoder;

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
    lightByRoom(material);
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

function sample(part: Drawn, most: number): Vector3[] {
  const positions = part.geometry.getAttribute("position");
  const total = positions.count * (part instanceof InstancedMesh ? part.count : 1);
  const placement = new Matrix4();
  return Array.from({ length: Math.min(total, most) }, (_, i) => {
    // An even stride could fall on the same vertex of every row or instance.
    const at = total <= most ? i : Math.floor(((i * GOLDEN_RATIO) % 1) * total);
    if (part instanceof InstancedMesh) part.getMatrixAt(Math.floor(at / positions.count), placement);
    const vertex = new Vector3().fromBufferAttribute(positions, at % positions.count);
    return vertex.applyMatrix4(placement).applyMatrix4(part.matrixWorld);
  });
}

export class Model {
  readonly bounds: Box3;
  readonly counts: Counts = { triangles: 0, lines: 0, points: 0, instances: 0 };
  readonly #parts: Drawn[] = [];
  #wires: Mesh[] | undefined;
  #samples: Vector3[] | undefined;

  /** `gltf` must fill its buffer, as a result's bytes do. */
  static async load(gltf: Uint8Array<ArrayBuffer>): Promise<Model> {
    const loader = new GLTFLoader().register(instancedLinesAndPoints).setMeshoptDecoder(MESHOPT);
    const { scene, parser } = await loader.parseAsync(gltf.buffer, "");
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
      part.castShadow = !part.material.transparent && part instanceof Mesh;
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

  /** Points spread over the model. They outline it far more closely than the corners of its bounds. */
  get samples(): Vector3[] {
    return (this.#samples ??= this.#parts.flatMap((part) => sample(part, Math.ceil(SAMPLES / this.#parts.length))));
  }

  showWires(visible: boolean): void {
    // Faces step back from the lines that lie on them. That opens hairline seams, so it is done only then.
    const offset = { polygonOffset: visible || this.counts.lines > 0, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    for (const part of this.#parts) part.material.setValues(offset);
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
      for (const member of Object.values(part.material)) if (member instanceof Texture) member.dispose();
    }
    for (const part of [...this.#parts, ...(this.#wires ?? [])]) if (part instanceof InstancedMesh) part.dispose();
  }
}
