import { LatestRunner } from "nodemill";
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { setImmediate as turn, setTimeout as sleep } from "node:timers/promises";

function recorder(graceMs) {
  const [started, errors] = [[], []];
  const latest = new LatestRunner({ onError: (error) => errors.push(error), graceMs });
  const run = (name) =>
    latest.run(
      (signal) =>
        new Promise((resolve, reject) => {
          signal.addEventListener("abort", () => reject(signal.reason));
          started.push({ name, signal, resolve, reject });
        }),
    );
  return { latest, run, started, errors, names: () => started.map(({ name }) => name) };
}

test("a task within its grace finishes, and only the latest follows it", async () => {
  const { run, started, names } = recorder(60_000);
  ["a", "b", "c"].forEach(run);
  assert.equal(started[0].signal.aborted, false);
  started[0].resolve();
  await turn();
  assert.deepEqual(names(), ["a", "c"]);
  started[1].resolve();
});

test("a task past its grace is aborted only once it is overtaken", async () => {
  const { latest, run, started, errors, names } = recorder(1);
  run("a");
  await sleep(20);
  assert.equal(started[0].signal.aborted, false);
  run("b");
  await turn();
  run("c");
  if (!started[1].signal.aborted) await once(started[1].signal, "abort");
  await turn();
  latest.cancel();
  await turn();
  assert.deepEqual(
    [names(), started.map(({ signal }) => signal.aborted), errors],
    [["a", "b", "c"], [true, true, true], []],
  );
});

test("only the failure of the latest is reported", async () => {
  const { run, started, errors } = recorder(60_000);
  ["a", "b"].forEach(run);
  for (const i of [0, 1]) {
    started[i].reject(started[i].name);
    await turn();
  }
  assert.deepEqual(errors, ["b"]);
});
