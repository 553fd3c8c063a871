import { FORMATS, Nodemill, NodemillError, readBuffers } from "nodemill";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { echo, endless, square } from "./graphs.js";
import { serve } from "./servers.js";

const SPEC = JSON.parse(readFileSync(new URL("../../../proto/openapi.json", import.meta.url)));
const CORNERS = [-2, -2, 0, -2, 2, 0, 2, -2, 0, 2, 2, 0];

async function until(condition) {
  while (!(await condition())) await sleep(10);
}

test("every format of the API is read, with or without a profile", async (t) => {
  const mill = new Nodemill(await serve(t));
  assert.deepEqual(FORMATS, SPEC.components.schemas.Format.enum);
  for (const format of FORMATS) {
    for (const profile of [false, true]) {
      const result = await mill.evaluate({ graph: echo("int"), inputs: { In: 7 }, format, profile });
      const outputs = ["obj", "stl", "ply"].includes(format) ? {} : { Out: 7 };
      assert.deepEqual([result.format, result.outputs, result.warnings], [format, outputs, []]);
      assert.deepEqual(Object.keys(result.timing), ["evalMs", "writeMs"]);
      assert.equal(result.profile !== undefined, profile);
    }
  }
});

test("a table is uploaded as points or as text, and STL has its warnings from the header", async (t) => {
  const mill = new Nodemill(await serve(t));
  assert.deepEqual((await mill.uploadAsset(new Blob(["a,b\n"], { type: "text/csv" }))).text, { lines: 1 });
  const { id } = await mill.uploadAsset(new Blob(["x,y,z\n1,2,3\n"]));
  const outputs = [{ name: "Dots", type: "geometry", value: { asset: id } }];
  const { warnings } = await mill.evaluate({ graph: { version: 1, groups: { Main: { outputs } } }, format: "stl" });
  assert.match(warnings[0].message, /STL holds only faces/);
});

test("Tree Clipper's text is a graph", async (t) => {
  const mill = new Nodemill(await serve(t));
  const lines = readFileSync(new URL("../../../tests/clipper/exports/5.2.jsonl", import.meta.url), "utf8");
  const { text, positions } = JSON.parse(lines.split("\n").find((line) => line.includes("zones_and_items")));
  for (const graph of [text, (await mill.uploadGraph(text)).id]) {
    const { geometry } = await mill.evaluate({ graph, format: "buffers" });
    assert.deepEqual([...geometry.mesh.positions], positions);
  }
});

test("the arrays of buffers are views of the reply, and can be sent back", async (t) => {
  const mill = new Nodemill(await serve(t));
  const { bytes, geometry } = await mill.evaluate({ graph: square, inputs: { Size: 4 }, format: "buffers" });
  assert.deepEqual(geometry.mesh.positions, new Float32Array(CORNERS));
  assert.deepEqual(geometry.mesh.face_offsets, new Int32Array([0, 4]));
  assert.equal(geometry.mesh.positions.buffer, bytes.buffer);

  const assets = await Promise.all([mill.uploadAsset(geometry), mill.uploadAsset(bytes)]);
  for (const In of [geometry, ...assets.map(({ id }) => ({ asset: id }))]) {
    const back = await mill.evaluate({ graph: echo("geometry"), inputs: { In }, format: "json" });
    assert.deepEqual(back.geometry.mesh.positions, CORNERS);
  }
  for (let length = 0; length < bytes.byteLength - 16; length++)
    assert.throws(() => readBuffers(bytes.slice(0, length)), { code: "invalid_reply" });
});

test("a buffers file is read wherever it lies in memory, whatever its outputs are called", async (t) => {
  const mill = new Nodemill(await serve(t));
  const names = ["bundle", "outputs", "offset"];
  const outputs = names.map((name) => ({ name, type: "int[]", value: [1, 2] }));
  const { bytes } = await mill.evaluate({ graph: { version: 1, groups: { Main: { outputs } } }, format: "buffers" });
  for (const offset of [0, 1, 8]) {
    const memory = Buffer.alloc(offset + bytes.length + 64);
    memory.set(bytes, offset);
    const read = readBuffers(memory.subarray(offset, offset + bytes.length)).outputs;
    assert.deepEqual(read, Object.fromEntries(names.map((name) => [name, new Int32Array([1, 2])])));
    assert.equal(read.bundle.buffer === memory.buffer, offset !== 1);
    assert.throws(() => readBuffers(memory.subarray(offset, offset + bytes.length - 12)), { code: "invalid_reply" });
  }
});

test("each method is named after an operation of the API", () => {
  const operations = Object.values(SPEC.paths).flatMap((route) => Object.values(route).map((it) => it.operationId));
  assert.deepEqual(
    Object.getOwnPropertyNames(Nodemill.prototype).filter((name) => !operations.includes(name)),
    ["constructor", "address", "waitForJob", "waitForBatch"],
  );
});

test("what is stored is listed, read and deleted", async (t) => {
  const mill = new Nodemill(await serve(t));
  const points = { points: { positions: [1, 2, 3] } };
  const [asset, graph] = [await mill.uploadAsset(points), await mill.uploadGraph(square)];
  const job = await mill.submitJob({ graph: graph.id });
  await mill.waitForJob(job.id);
  assert.deepEqual(JSON.parse(await (await mill.getAsset(asset.id)).text()), points);
  assert.deepEqual(await mill.getGraphDocument(graph.id), square);
  assert.equal((await mill.getJobProfile(job.id)).nodes[0].node, "grid");

  const listed = async () =>
    [(await mill.listAssets()).assets, (await mill.listGraphs()).graphs, (await mill.listJobs()).jobs].flat();
  assert.deepEqual(
    (await listed()).map(({ id }) => id),
    [asset.id, graph.id, job.id],
  );
  await Promise.all([mill.deleteAsset(asset.id), mill.deleteGraph(graph.id), mill.deleteJob(job.id)]);
  assert.deepEqual(await listed(), []);
});

test("a number that JSON cannot hold is not sent as null", async (t) => {
  const mill = new Nodemill(await serve(t));
  const refusal = mill.evaluate({ graph: square, inputs: { Size: Infinity } });
  await assert.rejects(refusal, { code: "out_of_range" });
});

test("an error carries the problem document", async (t) => {
  const mill = new Nodemill(await serve(t));
  const error = await mill.evaluate({ graph: square, inputs: { Sise: 1 } }).catch((thrown) => thrown);
  assert.ok(error instanceof NodemillError);
  assert.deepEqual([error.code, error.problem.status, error.problem.pointer], ["unknown_input", 422, "/inputs/Sise"]);
  assert.match(error.message, /Did you mean 'Size'/);
});

test("aborting an evaluation frees its worker", async (t) => {
  const mill = new Nodemill(await serve(t));
  const busyWorkers = async () => (await mill.getStatus()).workers.busy;
  const stop = new AbortController();
  const evaluation = mill.evaluate({ graph: endless() }, { signal: stop.signal });
  await until(async () => (await busyWorkers()) === 1);
  stop.abort();
  await assert.rejects(evaluation, { name: "AbortError" });
  await until(async () => (await busyWorkers()) === 0);
});

test("a job is followed until it is cancelled", async (t) => {
  const mill = new Nodemill(await serve(t));
  const { id } = await mill.submitJob({ graph: endless() });
  const states = [];
  for await (const job of mill.followJob(id)) {
    states.push(job.state);
    if (job.state === "running") await mill.cancelJob(id);
  }
  assert.deepEqual([...new Set(states)].slice(-2), ["running", "cancelled"]);
  await assert.rejects(mill.waitForJob(id), { code: "cancelled" });
});

test("a batch is followed, listed by row and fetched", async (t) => {
  const mill = new Nodemill(await serve(t));
  const { id } = await mill.submitBatch({ graph: echo("int"), format: "json", sweep: { In: { from: 4, to: 6 } } });
  const progress = [];
  const batch = await mill.waitForBatch(id, { onProgress: (seen) => progress.push(seen.progress) });
  assert.deepEqual([batch.state, batch.succeeded, progress.at(-1)], ["succeeded", 3, 1]);
  const finished = await mill.listFinishedRows(id);
  assert.deepEqual([finished.rows.length, finished.done], [3, true]);
  const first = await mill.listRows(batch.id, { limit: 2 });
  const rows = [...first.rows, ...(await mill.listRows(batch.id, { cursor: first.next })).rows];
  assert.deepEqual(
    await Promise.all(rows.map(async ({ job }) => (await mill.getJobResult(job)).outputs.Out)),
    [4, 5, 6],
  );
  assert.equal((await mill.listJobs({ batch: batch.id, state: ["succeeded", "failed"] })).jobs.length, 3);
  assert.match(await (await mill.getArchive(batch.id)).text(), /^PK.*manifest\.json/s);
  await mill.deleteBatch(id);
  assert.deepEqual((await mill.listBatches()).batches, []);
});

test("a graph that the server has lost is uploaded again, after the asset that it needs", async (t) => {
  const mill = new Nodemill(await serve(t));
  const asset = await mill.uploadAsset({ points: { positions: [1, 2, 3] } });
  const graph = await mill.uploadGraph(echo("geometry", { default: { asset: asset.id } }));
  const other = new Nodemill(mill.address);
  await other.deleteGraph(graph.id);
  await other.deleteAsset(asset.id);
  assert.deepEqual((await mill.evaluate({ graph: graph.id, format: "json" })).geometry.points.positions, [1, 2, 3]);

  await mill.deleteGraph(graph.id);
  await assert.rejects(mill.evaluate({ graph: graph.id }), { code: "not_found" });
});
