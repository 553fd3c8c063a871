import { Nodemill } from "nodemill";
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { echo } from "./graphs.js";
import { busy, cutShort, listen, loseAnswer, proxy, scratch, serve } from "./servers.js";

const REQUEST = { graph: echo("int"), inputs: { In: 3 } };

async function behindProxy(t, options) {
  const front = await proxy(t, await serve(t));
  return [new Nodemill(front.address, options), front];
}

describe("faults", { concurrency: true }, () => {
  test("a retry never comes before Retry-After", async (t) => {
    const [mill, front] = await behindProxy(t);
    front.faults.push(busy(1));
    assert.equal((await mill.evaluate(REQUEST)).outputs.Out, 3);
    assert.ok(front.seen[1].at - front.seen[0].at >= 1000);
  });

  test("retries end, and a long wait or a refusal gets none", async (t) => {
    const [mill, front] = await behindProxy(t, { retries: 1 });
    front.faults.push(busy(0), busy(0), busy(3600));
    await assert.rejects(mill.getStatus(), { code: "busy" });
    await assert.rejects(mill.getStatus(), { code: "busy" });
    await assert.rejects(mill.getJob("nobody"), { code: "not_found" });
    assert.equal(front.seen.length, 2 + 1 + 1);
  });

  test("an abort ends the wait for a retry", async (t) => {
    const [mill, front] = await behindProxy(t);
    front.faults.push(busy(100));
    await assert.rejects(mill.getStatus({ signal: AbortSignal.timeout(200) }), { name: "TimeoutError" });
  });

  test("a submission whose answer is lost makes one job", async (t) => {
    const [mill, front] = await behindProxy(t);
    front.faults.push(loseAnswer);
    const { id } = await mill.submitJob(REQUEST);
    assert.equal(front.seen.length, 2);
    assert.deepEqual(
      (await mill.listJobs()).jobs.map((job) => job.id),
      [id],
    );
  });

  test("what is not safe to repeat is sent once", async (t) => {
    const [mill, front] = await behindProxy(t);
    front.faults.push(loseAnswer, loseAnswer);
    await assert.rejects(mill.retryBatch("any"), { code: "unreachable" });
    await assert.rejects(mill.deleteJob("any"), { code: "unreachable" });
    assert.equal(front.seen.length, 2);
  });

  test("a result or a stream that is cut short is asked for again", async (t) => {
    const [mill, front] = await behindProxy(t);
    const { id } = await mill.submitJob(REQUEST);
    front.faults.push(cutShort, undefined, cutShort);
    assert.equal((await mill.waitForJob(id)).outputs.Out, 3);
    assert.deepEqual(
      front.seen.slice(1).map(({ url }) => url.split("/").at(-1)),
      ["events", "events", "result", "result"],
    );
  });

  test("a wrong address or a dropped connection is one sentence", async (t) => {
    assert.throws(() => new Nodemill("localhost:8740"), {
      message: "'localhost:8740' is not an address like http://localhost:8740.",
    });
    const deaf = await listen(t, (request) => request.destroy());
    await assert.rejects(new Nodemill(deaf, { retries: 0 }).getStatus(), { message: `No server answers at ${deaf}.` });

    const [mill, front] = await behindProxy(t, { retries: 0 });
    front.faults.push(cutShort);
    await assert.rejects(mill.evaluate(REQUEST), { message: `The connection to ${front.address} was lost.` });

    const other = new Nodemill(await listen(t, (request, reply) => reply.end("<html>")));
    const message = `What answers at ${other.address} is not a nodemill server.`;
    const calls = [other.getStatus(), other.evaluate(REQUEST), other.waitForJob("job")];
    await Promise.all(calls.map((call) => assert.rejects(call, { message })));
  });

  test("so is a wrong token", async (t) => {
    const [file, token] = [join(scratch(t), "tokens"), "a-token-for-this-test"];
    writeFileSync(file, `tester submit ${token}\n`);
    const address = await serve(t, "--token-file", file);
    assert.deepEqual(await new Nodemill(address, { token: `${token}\n` }).getCaller(), {
      name: "tester",
      role: "submit",
    });
    const stranger = new Nodemill(address, { token: "another" });
    await assert.rejects(stranger.getStatus(), {
      code: "unauthorized",
      message: "The server does not know this token.",
    });
    assert.throws(() => new Nodemill(address, { token: "“pasted”" }), { code: "invalid_token" });
  });
});
