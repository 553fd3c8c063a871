// A group of a graph document as boxes, sockets and links, whichever of the document's short forms it uses.
import type { GraphDocument, GroupDocument, NodeDocument, NodeType, SocketDocument, SocketType } from "nodemill";
import * as text from "../common/text.ts";

export interface Socket {
  identifier: string;
  label: string;
  type?: string | undefined;
  /** It takes any number of links. */
  multi?: boolean;
  /** The literal, or the name of the group's input, that it is given. */
  value?: string;
  isGroupInput?: boolean;
}

export interface Box {
  key: string;
  /** Absent from the box of the group's outputs. */
  node?: string;
  title: string;
  subtitle: string;
  description: string;
  /** The group that it calls, repeats or binds. */
  group?: string | undefined;
  isMuted: boolean;
  inputs: Socket[];
  outputs: Socket[];
}

export interface Link {
  from: { box: Box; socket: Socket };
  to: { box: Box; socket: Socket };
}

export interface Diagram {
  boxes: Box[];
  links: Link[];
}

const PREFIXES = ["", "GeometryNode", "FunctionNode", "ShaderNode", "Node"];
const SHOWN_SETTINGS = ["operation", "mode", "parameter", "domain"];
const SETTING_TYPES: Record<string, string | undefined> = {
  BOOLEAN: "bool",
  FLOAT_VECTOR: "vector",
  RGBA: "color",
  FLOAT_COLOR: "color",
  QUATERNION: "rotation",
  FLOAT4X4: "matrix",
};

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function typeNamed(setting: unknown): string | undefined {
  return typeof setting === "string" ? (SETTING_TYPES[setting] ?? setting.toLowerCase()) : undefined;
}

function settingOf(node: NodeDocument, type: NodeType | undefined, name = ""): unknown {
  return node[name] ?? type?.settings.find((setting) => setting.name === name)?.default;
}

/** The catalogue's `when`: a semicolon is or, and a space is and. */
function isAvailable({ when }: SocketType, setting: (name: string) => unknown): boolean {
  const holds = (condition: string): boolean => {
    const [, name = "", not, options = ""] = /^(\w+)(!?)=(.*)$/.exec(condition) ?? [];
    return options.split("|").includes(String(setting(name))) !== Boolean(not);
  };
  return when?.split(";").some((all) => all.trim().split(" ").every(holds)) ?? true;
}

function ofInterface(entries: unknown): Socket[] {
  const shown = (Array.isArray(entries) ? (entries as SocketDocument[]) : []).filter(
    ({ exposed }) => exposed !== false,
  );
  return shown.map(({ name, identifier = name, type }) => ({ identifier, label: name, type }));
}

function declaredSockets(node: NodeDocument, type: NodeType | undefined, side: "inputs" | "outputs"): Socket[] {
  const setting = (name?: string): unknown => settingOf(node, type, name);
  const expand = (socket: SocketType): Socket[] => {
    const own = { ...socket, type: typeNamed(setting(socket.type_from)) ?? socket.type };
    if (!socket.for_each) return [own];
    const items = setting(socket.for_each);
    return (Array.isArray(items) ? (items as unknown[]) : []).filter(isRecord).map((item, i) => ({
      identifier: typeof item.identifier === "string" ? item.identifier : `${socket.identifier}${i}`,
      label: text.value(item.name ?? i),
      type: typeNamed(item.data_type ?? item.socket_type) ?? own.type,
    }));
  };
  return (type?.[side] ?? []).filter((socket) => isAvailable(socket, setting)).flatMap(expand);
}

function socketsOf(
  node: NodeDocument,
  type: NodeType | undefined,
  called: GroupDocument | undefined,
): Pick<Box, "inputs" | "outputs"> {
  const signature = isRecord(node.signature) ? node.signature : called;
  const inputs = [...declaredSockets(node, type, "inputs"), ...ofInterface(signature?.inputs)];
  const outputs = [...declaredSockets(node, type, "outputs"), ...ofInterface(signature?.outputs)];
  if (!node.type.endsWith("ListLoop")) return { inputs, outputs };
  const returned = (isIterator: boolean): Socket[] =>
    ofInterface(
      called?.inputs
        ?.filter((it) => it.output && Boolean(it.iterator) === isIterator)
        .map((it) => ({ ...it, exposed: true })),
    );
  const hasIterator = called?.inputs?.some(({ iterator }) => iterator);
  return {
    inputs: inputs.filter(({ label }) => !hasIterator || label !== "Iterations"),
    outputs: [...returned(true), ...outputs, ...returned(false)],
  };
}

/** A socket that the catalogue does not tell of is added under the name that the document uses. */
function findSocket(sockets: Socket[], name: unknown = 0): Socket {
  const known =
    typeof name === "number"
      ? (sockets[name] ?? sockets.slice(-1).find(({ multi }) => multi))
      : (sockets.find(({ identifier }) => identifier === name) ?? sockets.find(({ label }) => label === name));
  if (known) return known;
  const added = { identifier: text.value(name), label: typeof name === "number" ? `#${name + 1}` : text.value(name) };
  sockets.push(added);
  return added;
}

function sentenceCase(constant: string): string {
  return constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll("_", " ");
}

function groupNamed(document: GraphDocument, name: unknown): GroupDocument | undefined {
  return typeof name === "string" && Object.hasOwn(document.groups, name) ? document.groups[name] : undefined;
}

/** A group gains the inputs of the templates that it implements, after its own. */
function withGainedInputs(document: GraphDocument, group: GroupDocument): GroupDocument {
  const templates = Array.isArray(group.implements) ? group.implements.map((name) => groupNamed(document, name)) : [];
  const inputs = [...(group.inputs ?? [])];
  for (const gained of templates.flatMap((template) => template?.inputs ?? []))
    if (!inputs.some(({ name }) => name === gained.name)) inputs.push(gained);
  return { ...group, inputs };
}

function boxOf(id: string, node: NodeDocument, document: GraphDocument, catalogue: Map<string, NodeType>): Box {
  const type = PREFIXES.map((prefix) => catalogue.get(prefix + node.type)).find(Boolean);
  const named = groupNamed(document, node.group);
  const called = named && withGainedInputs(document, named);
  const setting = SHOWN_SETTINGS.map((name) => node[name]).find((value) => typeof value === "string");
  return {
    key: `node ${id}`,
    node: id,
    title: node.label ?? id,
    subtitle: [type?.label ?? node.type, node.group ?? (setting && sentenceCase(setting))].filter(Boolean).join(": "),
    description: called?.description ?? type?.description ?? "",
    group: called && node.group,
    isMuted: node.mute === true,
    ...socketsOf(node, type, called),
  };
}

export function diagramOf(document: GraphDocument, name: string, types: NodeType[]): Diagram {
  const group = document.groups[name] ?? {};
  const catalogue = new Map(types.map((type) => [type.type, type]));
  const nodes = Object.entries(group.nodes ?? {});
  // A zone's items are settings of its output node.
  const withItems = (node: NodeDocument): NodeDocument => {
    const pair = typeof node.paired_output === "string" ? group.nodes?.[node.paired_output] : undefined;
    return { ...Object.fromEntries(Object.entries(pair ?? {}).filter(([key]) => key.endsWith("_items"))), ...node };
  };
  const byNode = new Map(nodes.map(([id, node]) => [id, boxOf(id, withItems(node), document, catalogue)]));
  const groupInputs = ofInterface(group.inputs?.map((input) => ({ ...input, exposed: true })));
  const links: Link[] = [];

  const connect = (box: Box, socket: Socket, source: unknown): void => {
    if (Array.isArray(source) && source.some((it) => isRecord(it) && ("node" in it || "input" in it))) {
      for (const each of source) connect(box, socket, each);
    } else if (!isRecord(source)) {
      if (source !== null && source !== undefined) socket.value = text.value(source);
    } else if (source.mute === true || "unlinked" in source) {
      return;
    } else if ("input" in source) {
      // Named on the socket: links from one box of inputs would cross the whole drawing.
      Object.assign(socket, { value: findSocket(groupInputs, source.input).label, isGroupInput: true });
    } else {
      const from = typeof source.node === "string" ? byNode.get(source.node) : undefined;
      if (from)
        links.push({ from: { box: from, socket: findSocket(from.outputs, source.socket) }, to: { box, socket } });
      else socket.value = text.value(source);
    }
  };

  for (const [id, { inputs = {} }] of nodes) {
    const box = byNode.get(id) as Box;
    const sources = Array.isArray(inputs) ? [...inputs.entries()] : Object.entries(inputs);
    for (const [socket, source] of sources) connect(box, findSocket(box.inputs, socket), source);
  }
  const end: Box = {
    key: "outputs",
    title: "Outputs",
    subtitle: name,
    description: "",
    isMuted: false,
    inputs: [],
    outputs: [],
  };
  for (const { name: label, type, value, condition } of group.outputs ?? []) {
    const sockets = [
      { label, type, source: value },
      { label: `${label}, if`, type: "bool", source: condition },
    ];
    for (const { source, ...rest } of sockets) {
      const socket = { ...rest, identifier: rest.label };
      end.inputs.push(socket);
      connect(end, socket, source);
    }
  }

  const boxes = [...byNode.values(), end];
  const linked = new Set(links.flatMap(({ from, to }) => [from.socket, to.socket]));
  for (const box of boxes) {
    box.inputs = box.inputs.filter((socket) => linked.has(socket) || socket.value !== undefined);
    box.outputs = box.outputs.filter((socket) => linked.has(socket));
  }
  return { boxes, links };
}
