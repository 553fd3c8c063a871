// The processes of a cluster.
import type { Member } from "nodemill";
import type { JSX } from "preact";
import * as text from "../common/text.ts";

const MOST_MARKS = 64;

/** One for each worker, or where there are many, the busy share of them. */
export function Marks({ count, busy }: { count: number; busy: number }): JSX.Element {
  const length = Math.min(count, MOST_MARKS);
  return (
    <span class="marks" aria-hidden="true">
      {Array.from({ length }, (_, i) => (
        <i key={i} class={i * count < busy * length ? "running" : ""} />
      ))}
    </span>
  );
}

function conditionOf({ health, draining, busy }: Member): [label: string, style: string] {
  if (health) return ["unwell", "failed"];
  if (draining) return ["draining", "cancelled"];
  return busy > 0 ? ["busy", "running"] : ["ready", "succeeded"];
}

function MemberRow({ member }: { member: Member }): JSX.Element {
  const { name, version, front_end: isFrontEnd, workers, busy, finished, health } = member;
  const [label, style] = conditionOf(member);
  const facts = [
    ...(workers > 0 ? [`${busy} of ${workers} busy`, `${text.count(finished)} finished`] : []),
    text.bytes(member.resident_bytes),
    `up for ${text.duration(Math.max(member.uptime_seconds, 1) * 1000)}`,
  ];
  return (
    <li>
      <span>
        <b>{name}</b>{" "}
        <small>
          {isFrontEnd ? "front end" : "worker"} {version}
        </small>
      </span>
      <span class={`state ${style}`}>{label}</span>
      <div class="detail">
        {workers > 0 && <Marks count={workers} busy={busy} />}
        <small>{health ?? facts.join(" · ")}</small>
      </div>
    </li>
  );
}

export function Members({ members }: { members: Member[] }): JSX.Element {
  return (
    <section aria-labelledby="members">
      <h2 id="members">Cluster</h2>
      {members.every((member) => member.workers === 0) && <p class="empty">No worker has joined, so jobs wait.</p>}
      <ul class="rows of-batch">
        {members.map((member) => (
          <MemberRow key={member.id} member={member} />
        ))}
      </ul>
    </section>
  );
}
