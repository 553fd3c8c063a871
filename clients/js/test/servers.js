// The real server on loopback, and a proxy in front of it that misbehaves on cue.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const NODEMILL = process.env.NODEMILL ?? fileURLToPath(new URL("../../../build/nodemill", import.meta.url));

export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), "nodemill-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function serve(t, ...options) {
  const server = spawn(NODEMILL, ["serve", "--listen", "127.0.0.1:0", ...options], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  t.after(() => server.kill());
  const [greeting] = await once(server.stdout, "data");
  server.stdout.resume();
  return String(greeting).match(/http:\S+/)[0];
}

export async function listen(t, handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  t.after(() => server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** Each request takes the next of `faults`, if there is one: a function of the reply and of a way to pass it on. */
export async function proxy(t, target) {
  const front = { faults: [], seen: [] };
  front.address = await listen(t, (request, reply) => {
    front.seen.push({ url: request.url, at: performance.now() });
    const { method, headers } = request;
    const passOn = (onAnswer) => request.pipe(forward(target + request.url, { method, headers }, onAnswer));
    const fault = front.faults.shift();
    if (fault) fault(reply, passOn);
    else passOn((answer) => answer.pipe(reply.writeHead(answer.statusCode, answer.headers)));
  });
  return front;
}

export const busy = (seconds) => (reply) =>
  reply
    .writeHead(429, { "Content-Type": "application/problem+json", "Retry-After": seconds })
    .end(JSON.stringify({ status: 429, code: "busy", detail: "The queue is full." }));

/** The server does the work, and its answer never arrives. */
export const loseAnswer = (reply, passOn) => passOn(() => reply.destroy());

export const cutShort = (reply, passOn) =>
  passOn((answer) => {
    reply.writeHead(answer.statusCode, answer.headers);
    answer.once("data", (chunk) => reply.write(chunk.subarray(0, 20), () => reply.destroy()));
  });
