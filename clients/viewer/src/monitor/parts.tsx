// What the monitor's pages share.
import { type Batch, hasEnded, type Job, type Nodemill, NodemillError, type State } from "nodemill";
import type { JSX, TargetedEvent } from "preact";
import { useCallback, useState } from "preact/hooks";
import { type Loader, useLoad } from "../common/load.ts";
import * as text from "../common/text.ts";
import { useSession } from "../session.ts";

// Lists are polled: a browser allows six connections to a server, too few for a stream for each row.
export const POLL_MS = 700;
export const PAGE_ROWS = 25;
export const STATES: State[] = ["running", "queued", "succeeded", "failed", "cancelled"];

const graphNames = new Map<string, Promise<string>>();

function graphName(client: Nodemill, id: string): Promise<string> {
  // A graph that came within its request is not stored, and so has only its id.
  const name =
    graphNames.get(id) ??
    client.getGraph(id).then(
      (graph) => graph.interface.name,
      (error: unknown) => {
        if (!(error instanceof NodemillError && error.code === "not_found")) graphNames.delete(id);
        return `Graph ${text.shortId(id)}`;
      },
    );
  graphNames.set(id, name);
  return name;
}

export function useGraphName(id: string | undefined): string {
  return useLoad(useCallback<Loader<string>>(async (client) => (id ? graphName(client, id) : ""), [id])).value ?? "";
}

export function StateBadge({ work }: { work: { state: State; cancel_requested?: boolean } }): JSX.Element {
  return (
    <span class={`state ${work.state}`}>{work.cancel_requested && !hasEnded(work) ? "cancelling" : work.state}</span>
  );
}

export function JobProgress({ job }: { job: Job }): JSX.Element {
  return <progress aria-label="Progress" max={1} value={job.progress} />;
}

export function BatchProgress({ batch }: { batch: Batch }): JSX.Element {
  const left = batch.seconds_left !== null && !hasEnded(batch) && `${text.duration(batch.seconds_left * 1000)} left`;
  const notes = [
    `${text.count(batch.succeeded)} of ${text.count(batch.total)}`,
    batch.failed > 0 && `${text.count(batch.failed)} failed`,
    left,
  ];
  return (
    <>
      <div class="shares" role="progressbar" aria-label="Progress" aria-valuenow={Math.round(batch.progress * 100)}>
        {(["succeeded", "failed", "cancelled", "running"] as const).map((state) => (
          <i key={state} class={state} style={{ width: `${(100 * batch[state]) / batch.total}%` }} />
        ))}
      </div>
      <small>{notes.filter(Boolean).join(" · ")}</small>
    </>
  );
}

export function outcome({ error, result, state }: Pick<Job, "error" | "result" | "state">): string {
  if (!result) return state === "failed" ? (error?.detail ?? "") : "";
  const warnings = result.warnings.length > 0 && text.count(result.warnings.length, "warning");
  return [text.duration(result.eval_ms), `${text.bytes(result.bytes)} ${result.format}`, warnings]
    .filter(Boolean)
    .join(" · ");
}

export function CancelButton({ work }: { work: Job | Batch }): JSX.Element | null {
  const { client, attempt } = useSession();
  if (hasEnded(work)) return null;
  const cancel = (): void => attempt(() => ("total" in work ? client.cancelBatch(work.id) : client.cancelJob(work.id)));
  return (
    <button type="button" disabled={work.cancel_requested} onClick={cancel}>
      Cancel
    </button>
  );
}

/** A filter by state and a place in a paged list, with the controls that change them. */
export function useListing(): {
  state: State | undefined;
  cursor: string | undefined;
  filter: JSX.Element;
  pager: (next: string | null | undefined) => JSX.Element | null;
} {
  const [state, setState] = useState<State>();
  const [cursors, setCursors] = useState<string[]>([]);
  const pick = ({ currentTarget }: TargetedEvent<HTMLSelectElement>): void => {
    setState(STATES.find((it) => it === currentTarget.value));
    setCursors([]);
  };
  const filter = (
    <select aria-label="State" value={state ?? ""} onChange={pick}>
      <option value="">All states</option>
      {STATES.map((it) => (
        <option key={it}>{it}</option>
      ))}
    </select>
  );
  const pager = (next: string | null | undefined): JSX.Element | null =>
    next || cursors.length > 0 ? (
      <nav class="pager" aria-label="Pages">
        <button type="button" disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
          Previous
        </button>
        <button type="button" disabled={!next} onClick={() => setCursors([...cursors, next ?? ""])}>
          Next
        </button>
      </nav>
    ) : null;
  return { state, cursor: cursors.at(-1), filter, pager };
}
