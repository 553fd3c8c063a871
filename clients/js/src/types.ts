// What crosses the wire. proto/openapi.json is the reference.

export type Format = "glb" | "gltf" | "json" | "buffers" | "obj" | "stl" | "ply";
export type State = "queued" | "running" | "succeeded" | "failed" | "cancelled";

/** A typed array in a `buffers` result, and a plain one in `json`. */
export type Numbers<Typed> = Typed | number[];

export interface Attribute {
  domain: "POINT" | "EDGE" | "FACE" | "CORNER" | "CURVE" | "INSTANCE";
  type: string;
  data: Numbers<Float32Array | Int32Array | Int16Array | Int8Array | Uint8Array> | boolean[];
}

interface Component {
  positions?: Numbers<Float32Array>;
  materials?: (string | null)[];
  attributes?: Record<string, Attribute>;
}

export interface Geometry {
  name?: string;
  mesh?: Component & {
    edges?: Numbers<Int32Array>;
    face_offsets?: Numbers<Int32Array>;
    corner_verts?: Numbers<Int32Array>;
    active_uv?: string;
    active_color?: string;
  };
  curves?: Component & { offsets?: Numbers<Int32Array>; custom_knots?: Numbers<Float32Array> };
  points?: Component;
  instances?: {
    references: Geometry[];
    reference_index: Numbers<Int32Array>;
    transforms: Numbers<Float32Array>;
    attributes?: Record<string, Attribute>;
  };
}

/** A group as a value, with some of its inputs set. `graph` takes the group from another stored graph. */
export interface Closure {
  group: string;
  graph?: string;
  bind?: Inputs;
}

export interface Bundle {
  bundle: Record<string, Output>;
}

/** In `buffers`, a list of numbers, booleans, vectors or the like is one flat typed array. */
export type Output =
  null | boolean | number | string | Geometry | Bundle | Output[] | Float32Array | Int32Array | Uint8Array;

/** A stored asset by its id, or a file in place. `output` takes a list from a result. */
export interface AssetReference {
  asset: string | { base64: string; media_type?: string };
  output?: string;
  /** Of a mesh file or a table. */
  up?: "Y" | "Z";
  scale?: number;
  encoding?: string;
  decimal?: "point" | "comma";
  /** Of a picture. */
  color_space?: "sRGB" | "Linear Rec.709" | "Non-Color";
  alpha_mode?: "STRAIGHT" | "PREMUL" | "CHANNEL_PACKED" | "NONE";
}

/** A material, an object or a collection that is written in place. */
export interface SceneEntry {
  name: string;
  [key: string]: unknown;
}

export type Literal =
  | null
  | boolean
  | number
  | string
  | Geometry
  | Closure
  | AssetReference
  | SceneEntry
  | Literal[]
  | Float32Array
  | Float64Array
  | Int32Array
  | Uint8Array;
export type Inputs = Record<string, Literal>;

export interface SocketDocument {
  name: string;
  type: string;
  identifier?: string;
  /** An output's source. */
  value?: unknown;
  [key: string]: unknown;
}

export interface NodeDocument {
  type: string;
  inputs?: unknown[] | Record<string, unknown>;
  group?: string;
  label?: string;
  mute?: boolean;
  [setting: string]: unknown;
}

export interface GroupDocument {
  description?: string;
  inputs?: SocketDocument[];
  nodes?: Record<string, NodeDocument>;
  outputs?: SocketDocument[];
  [key: string]: unknown;
}

export interface GraphDocument {
  $schema?: string;
  version?: number;
  main?: string;
  groups: Record<string, GroupDocument>;
  materials?: Record<string, unknown>;
  objects?: Record<string, unknown>;
  collections?: Record<string, unknown>;
  files?: Record<string, AssetReference>;
  self?: string;
}

/** A node tree as the Blender add-on Tree Clipper saves it. */
export interface TreeClipperExport {
  blender_version: string;
  node_trees: unknown[];
  [key: string]: unknown;
}

/** The last four are all attributes of that kind, none, or those named. */
export interface GltfOptions {
  compression?: "none" | "meshopt" | "meshopt_lossless";
  position_bits?: number;
  textures?: boolean;
  instances?: "gpu" | "nodes" | "realize";
  normals?: "always" | "unless_flat" | "never";
  uv_maps?: boolean | string[];
  colors?: boolean | string[];
  attributes?: boolean | string[];
  instance_attributes?: boolean | string[];
}

export interface EvaluationRequest {
  /** A stored graph's id, a whole document, or Tree Clipper's JSON or clipboard text. */
  graph: string | GraphDocument | TreeClipperExport;
  inputs?: Inputs;
  frame?: number;
  fps?: number;
  format?: Format;
  /** The result's up axis; by default its format's custom. */
  up?: "Y" | "Z";
  /** Multiplies the result's lengths. */
  scale?: number;
  cache?: boolean;
  limits?: { seconds?: number; memory_mb?: number; iterations?: number };
  gltf?: GltfOptions;
  /** Asks `evaluate` for each node's time, too. A job always has it. */
  profile?: boolean;
}

export interface JobRequest extends EvaluationRequest {
  priority?: number;
}

export interface BatchRequest extends JobRequest {
  sweep?: Record<string, Literal[] | { from: number; to: number; step?: number; count?: number }>;
  rows?:
    | { name?: string; inputs?: Inputs; frame?: number }[]
    | { csv?: string; base64?: string; encoding?: string; decimal?: string };
}

export interface Warning {
  message: string;
  group?: string;
  node?: string;
  severity?: "error" | "warning" | "info";
  count?: number;
  iteration?: number[];
}

export interface Problem {
  type: string;
  title: string;
  status: number;
  code: string;
  detail: string;
  pointer?: string;
  group?: string;
  node?: string;
  profile?: Profile;
}

export interface ResultDocument {
  outputs: Record<string, Output>;
  warnings: Warning[];
}

export interface Profile {
  eval_ms: number;
  peak_bytes: number;
  nodes: { group: string; node: string; calls: number; ms: number; bytes: number; cached?: true }[];
  warnings: Warning[];
}

/** Counts, by component and then by kind of element. */
export type GeometrySummary = Record<string, Record<string, number>>;

export interface Parameter {
  name: string;
  type: string;
  subtype?: string;
  description?: string;
  panel?: string;
  default?: Literal;
  default_input?: string;
  /** An array, for a list of geometry. */
  default_summary?: GeometrySummary | GeometrySummary[];
  min?: number;
  max?: number;
  items?: string[];
  contract?: string;
  /** The groups that fit a closure input. */
  functions?: { group: string; description?: string; implements: boolean; inputs: Parameter[] }[];
}

export interface Graph {
  id: string;
  interface: { name: string; description?: string; inputs: Parameter[]; outputs: Parameter[]; reads_time?: boolean };
  warnings: Warning[];
}

export interface Asset {
  id: string;
  bytes: number;
  /** One of these is there, by the asset's kind. */
  geometry?: GeometrySummary;
  text?: { lines: number };
  image?: { format: "PNG" | "JPEG" | "float"; width: number; height: number; has_alpha: boolean };
}

export interface ListEntry {
  id: string;
  name?: string;
  bytes: number;
  created_at: string;
}

export interface Example {
  name: string;
  id: string;
  title: string;
  description?: string;
}

export interface Job {
  id: string;
  graph: string;
  /** Only a batch's jobs have this, `row` and `name`. */
  batch?: string;
  row?: number;
  name?: string;
  /** The name of the token that submitted it. */
  owner?: string;
  priority: number;
  crashes: number;
  /** In a cluster, the member that runs or ran it. */
  worker?: string;
  state: State;
  progress: number;
  current: { group: string; node: string } | null;
  cancel_requested: boolean;
  error: Problem | null;
  result: { format: Format; bytes: number; eval_ms: number; write_ms: number; warnings: Warning[] } | null;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
}

export interface Batch extends Record<State, number> {
  id: string;
  graph: string;
  state: State;
  priority: number;
  total: number;
  progress: number;
  seconds_left: number | null;
  cancel_requested: boolean;
  created_at: string;
  finished_at: string | null;
}

export interface Row extends Pick<Job, "state" | "error" | "result"> {
  row: number;
  name: string;
  job: string;
  inputs: Inputs;
  frame?: number;
}

export interface PageQuery {
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string | undefined;
}

export interface JobQuery extends PageQuery {
  state?: State | State[] | undefined;
  batch?: string | undefined;
  graph?: string | undefined;
  owner?: string | undefined;
}

export interface FinishedRows {
  rows: Row[];
  /** For the next call. */
  cursor: string;
  /** The batch is over, and no row is left. */
  done: boolean;
}

export type Page<Key extends string, Item> = Record<Key, Item[]> & { next: string | null };

export interface Caller {
  name: string | null;
  role: "evaluate" | "submit" | "admin";
}

/** A process of a cluster, as it last reported. */
export interface Member {
  id: string;
  name: string;
  version: string;
  front_end: boolean;
  workers: number;
  busy: number;
  finished: number;
  draining: boolean;
  health: string | null;
  resident_bytes: number;
  uptime_seconds: number;
}

export interface Status {
  version: string;
  uptime_seconds: number;
  health?: string | null;
  workers: { count: number; busy: number; waiting: number; finished: number; threads: number };
  cluster?: { name: string; self: string; workers: number; busy: number; members: Member[] };
  jobs: Record<State, number>;
  latency?: Record<
    "requests" | "evaluations" | "job_waits" | "job_runs",
    { count: number; p50_ms: number | null; p90_ms: number | null; p99_ms: number | null }
  >;
  memory: { resident_bytes: number };
  [more: string]: unknown;
}

export interface SocketType {
  identifier: string;
  label: string;
  type?: string;
  type_from?: string;
  when?: string;
  for_each?: string;
  multi?: boolean;
}

export interface NodeType {
  type: string;
  label: string;
  description: string;
  settings: { name: string; type: string; default?: unknown; options?: string[]; default_count?: number }[];
  inputs: SocketType[];
  outputs: SocketType[];
}
