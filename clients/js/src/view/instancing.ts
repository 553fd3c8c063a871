// three.js reads EXT_mesh_gpu_instancing for triangles only, and would draw instanced curves and points just once.
import { type BufferAttribute, Group, InstancedMesh, type Line, Matrix4, Mesh, Quaternion, Vector3 } from "three";
import type { GLTFLoaderPlugin, GLTFParser } from "three/addons/loaders/GLTFLoader.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";

type Accessors = Partial<Record<"TRANSLATION" | "ROTATION" | "SCALE", number>>;

interface Gltf {
  nodes?: { mesh?: number; extensions?: { EXT_mesh_gpu_instancing?: { attributes: Accessors } } }[];
  meshes?: { primitives: { mode?: number }[] }[];
  accessors?: { count: number }[];
}

const TRIANGLES = 4;

export function countInstances(parser: GLTFParser): number {
  const { nodes = [], accessors = [] } = parser.json as Gltf;
  return nodes
    .flatMap((node) => Object.values(node.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {}).slice(0, 1))
    .reduce((sum, accessor) => sum + (accessors[accessor]?.count ?? 0), 0);
}

async function readTransforms(parser: GLTFParser, accessors: Accessors): Promise<Matrix4[]> {
  const read = async (index?: number): Promise<BufferAttribute | undefined> =>
    index === undefined ? undefined : ((await parser.getDependency("accessor", index)) as BufferAttribute);
  const [moves, turns, scales] = await Promise.all(
    [accessors.TRANSLATION, accessors.ROTATION, accessors.SCALE].map(read),
  );
  return Array.from({ length: (moves ?? turns ?? scales)?.count ?? 1 }, (_, i) =>
    new Matrix4().compose(
      moves ? new Vector3().fromBufferAttribute(moves, i) : new Vector3(),
      turns ? new Quaternion().fromBufferAttribute(turns, i) : new Quaternion(),
      scales ? new Vector3().fromBufferAttribute(scales, i) : new Vector3(1, 1, 1),
    ),
  );
}

function repeat(part: Mesh | Line, transforms: Matrix4[]): Mesh | Line {
  if (part instanceof Mesh) {
    const instances = new InstancedMesh(part.geometry, part.material, transforms.length);
    transforms.forEach((transform, i) => instances.setMatrixAt(i, transform));
    return instances;
  }
  const copies = part.clone();
  copies.geometry = mergeGeometries(transforms.map((transform) => part.geometry.clone().applyMatrix4(transform)));
  return copies;
}

export function instancedLinesAndPoints(parser: GLTFParser): GLTFLoaderPlugin {
  const { nodes = [], meshes = [] } = parser.json as Gltf;
  const load = async (mesh: number, accessors: Accessors): Promise<Group> => {
    const transforms = await readTransforms(parser, accessors);
    const loaded = (await parser.getDependency("mesh", mesh)) as Group | Mesh | Line;
    const parts = loaded instanceof Group ? (loaded.children as (Mesh | Line)[]) : [loaded];
    return new Group().add(...parts.map((part) => repeat(part, transforms)));
  };
  return {
    name: "nodemill_instanced_lines_and_points",
    createNodeMesh(index) {
      const { mesh = -1, extensions } = nodes[index] ?? {};
      const accessors = extensions?.EXT_mesh_gpu_instancing?.attributes;
      const hasOthers = meshes[mesh]?.primitives.some(({ mode = TRIANGLES }) => mode !== TRIANGLES);
      return accessors && hasOthers ? load(mesh, accessors) : null;
    },
  };
}
