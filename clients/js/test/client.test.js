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
      assert.deepEqual([result.format, result.outputs, result.warnings], [format, { Out: 7 }, []]);
      assert.deepEqual(Object.keys(result.timing), ["eval", "write"]);
      assert.equal(result.profile !== undefined, profile);
    }
  }
});

test("the arrays of buffers are views of the reply, and can be sent back", async (t) => {
  const mill = new Nodemill(await serve(t));
  const { bytes, geometry } = await mill.evaluate({ graph: square, inputs: { Size: 4 }, format: "buffers" });
  assert.deepEqual(geometry.mesh.positions, new Float32Array(CORNERS));
  assert.deepEqual(geometry.mesh.face_offsets, new Int32Array([0, 4]));
  assert.equal(geometry.mesh.positions.buffer, bytes);

  const assets = await Promise.all([mill.uploadAsset(geometry), mill.uploadAsset(bytes)]);
  for (const In of [geometry, ...assets.map(({ id }) => ({ asset: id }))]) {
    const back = await mill.evaluate({ graph: echo("geometry"), inputs: { In }, format: "json" });
    assert.deepEqual(back.geometry.mesh.positions, CORNERS);
  }
  for (let length = 0; length < bytes.byteLength - 16; length++)
    assert.throws(() => readBuffers(bytes.slice(0, length)), { code: "invalid_reply" });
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
  const busyWorkers = async () => (await mill.status()).workers.busy;
  const stop = new AbortController();
  const evaluation = mill.evaluate({ graph: endless() }, { signal: stop.signal });
  await until(async () => (await busyWorkers()) === 1);
  stop.abort();
  await assert.rejects(evaluation, { name: "AbortError" });
  await until(async () => (await busyWorkers()) === 0);
});

test("a job is followed until it is cancelled", async (t) => {
  const mill = new Nodemill(await serve(t));
  const { id } = await mill.submit({ graph: endless() });
  const states = [];
  for await (const job of mill.follow(id)) {
    states.push(job.state);
    if (job.state === "running") await mill.cancel(id);
  }
  assert.deepEqual([...new Set(states)].slice(-2), ["running", "cancelled"]);
  await assert.rejects(mill.wait(id), { code: "cancelled" });
});

test("a batch is followed, listed by row and fetched", async (t) => {
  const mill = new Nodemill(await serve(t));
  let batch = await mill.submitBatch({ graph: echo("int"), format: "json", sweep: { In: { from: 4, to: 6 } } });
  for await (batch of mill.followBatch(batch.id));
  assert.deepEqual([batch.state, batch.succeeded], ["succeeded", 3]);
  const first = await mill.rows(batch.id, { limit: 2 });
  const rows = [...first.rows, ...(await mill.rows(batch.id, { cursor: first.next })).rows];
  assert.deepEqual(await Promise.all(rows.map(async ({ job }) => (await mill.result(job)).outputs.Out)), [4, 5, 6]);
  assert.equal((await mill.jobs({ batch: batch.id, state: ["succeeded", "failed"] })).jobs.length, 3);
  assert.match(await (await mill.archive(batch.id)).text(), /^PK.*manifest\.json/s);
});

test("a graph that the server has lost is uploaded again, after the asset that it needs", async (t) => {
  const mill = new Nodemill(await serve(t));
  const asset = await mill.uploadAsset({ points: { positions: [1, 2, 3] } });
  const graph = await mill.upload(echo("geometry", { default: { asset: asset.id } }));
  for (const path of [`graphs/${graph.id}`, `assets/${asset.id}`])
    assert.equal((await fetch(`${mill.address}/v1/${path}`, { method: "DELETE" })).status, 204);
  assert.deepEqual((await mill.evaluate({ graph: graph.id, format: "json" })).geometry.points.positions, [1, 2, 3]);

  await mill.deleteGraph(graph.id);
  await assert.rejects(mill.evaluate({ graph: graph.id }), { code: "not_found" });
});
