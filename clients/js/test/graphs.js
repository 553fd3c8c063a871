function document(inputs, nodes, type, value) {
  return { version: 1, groups: { Main: { inputs, nodes, outputs: [{ name: "Out", type, value }] } } };
}

export const echo = (type, entry) => document([{ name: "In", type, ...entry }], {}, type, { input: "In" });

export const square = document(
  [{ name: "Size", type: "float", default: 2, max: 100 }],
  { grid: { type: "MeshGrid", inputs: [{ input: "Size" }, { input: "Size" }, 2, 2] } },
  "geometry",
  { node: "grid" },
);

/** Minutes of noise, in little memory. */
export function endless() {
  const nodes = { grid: { type: "MeshGrid", inputs: [1, 1, 1500, 1500] }, noise0: { type: "InputPosition" } };
  for (let step = 1; step <= 200; step++) {
    const inputs = { Vector: { node: `noise${step - 1}`, socket: step > 1 ? "Color" : 0 }, Detail: 15 };
    nodes[`noise${step}`] = { type: "TexNoise", noise_dimensions: "4D", inputs };
  }
  nodes.move = { type: "SetPosition", inputs: { Geometry: { node: "grid" }, Offset: { node: "noise200" } } };
  return document([], nodes, "geometry", { node: "move" });
}
