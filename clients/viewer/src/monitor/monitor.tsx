import type { Batch, Job, Page, Status } from "nodemill";
import type { ComponentChildren, JSX } from "preact";
import { useCallback } from "preact/hooks";
import { type Loader, useLoad, useTitle } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Alert, Placeholder } from "../common/widgets.tsx";
import { link } from "../route.ts";
import { Marks, Members } from "./members.tsx";
import {
  BatchProgress,
  CancelButton,
  JobProgress,
  outcome,
  PAGE_ROWS,
  POLL_MS,
  StateBadge,
  useGraphName,
  useListing,
} from "./parts.tsx";

const BATCH_ROWS = 5;

const loadStatus: Loader<Status> = (client, signal) => client.getStatus({ signal });
const loadRunning: Loader<Page<"jobs", Job>> = (client, signal) => client.listJobs({ state: "running" }, { signal });

function Tile(props: { name: string; figure: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="tile">
      <dt>{props.name}</dt>
      <dd>
        <b>{props.figure}</b>
        <small>{props.children}</small>
      </dd>
    </div>
  );
}

function Tiles({
  status: { workers: own, cluster, jobs, latency, memory, uptime_seconds: uptime },
}: {
  status: Status;
}): JSX.Element {
  const workers = cluster ? { count: cluster.workers, busy: cluster.busy } : own;
  const { p50_ms: median = null, p99_ms: slow = null } = latency?.evaluations ?? {};
  return (
    <dl class="tiles">
      <Tile name="Workers" figure={`${workers.busy} of ${workers.count} busy`}>
        <Marks count={workers.count} busy={workers.busy} />
      </Tile>
      <Tile name="Queue" figure={text.count(jobs.queued)}>
        {text.count(jobs.running)} running
      </Tile>
      <Tile name="Succeeded" figure={text.count(jobs.succeeded)}>
        {text.count(jobs.failed)} failed · {text.count(jobs.cancelled)} cancelled
      </Tile>
      <Tile name="Median evaluation" figure={median === null ? "–" : text.duration(median)}>
        {slow === null ? "none lately" : `99% within ${text.duration(slow)}`}
      </Tile>
      <Tile name="Memory" figure={text.bytes(memory.resident_bytes)}>
        up for {text.duration(Math.max(uptime, 1) * 1000)}
      </Tile>
    </dl>
  );
}

function WorkRow({ work, children }: { work: Job | Batch; children: ComponentChildren }): JSX.Element {
  const name = useGraphName(work.graph);
  const isBatch = "total" in work;
  return (
    <li>
      <a href={link(isBatch ? "batch" : "job", work.id)}>
        <b>{name}</b> <small>{(!isBatch && work.name) || text.shortId(work.id)}</small>
      </a>
      <StateBadge work={work} />
      <div class="detail">{children}</div>
      <time dateTime={work.created_at} title={work.created_at}>
        {text.ago(work.created_at)}
      </time>
      <CancelButton work={work} />
    </li>
  );
}

function JobRows({ jobs }: { jobs: Job[] }): JSX.Element {
  const row = (job: Job): JSX.Element => (
    <WorkRow key={job.id} work={job}>
      {job.state === "running" && <JobProgress job={job} />}
      <small>
        {job.current ? `${Math.floor(job.progress * 100)}% · ${job.current.group} › ${job.current.node}` : outcome(job)}
        {job.state === "running" && job.worker && ` · on ${job.worker}`}
      </small>
    </WorkRow>
  );
  return <ul class="rows">{jobs.map(row)}</ul>;
}

/** Apart from the list of jobs, where a long queue would bury them. */
function Running(): JSX.Element {
  const jobs = useLoad(loadRunning, POLL_MS).value?.jobs ?? [];
  return (
    <section aria-labelledby="running">
      <h2 id="running">Running now</h2>
      {jobs.length > 0 ? <JobRows jobs={jobs} /> : <p class="empty">No job is running.</p>}
    </section>
  );
}

function Batches(): JSX.Element | null {
  const { cursor, pager } = useListing();
  const load = useCallback<Loader<Page<"batches", Batch>>>(
    (client, signal) => client.listBatches({ limit: BATCH_ROWS, cursor }, { signal }),
    [cursor],
  );
  const { value, error } = useLoad(load, POLL_MS);
  if (!error && !cursor && !value?.batches.length) return null;
  return (
    <section aria-labelledby="batches">
      <h2 id="batches">Batches</h2>
      <Alert>{error}</Alert>
      <ul class="rows">
        {value?.batches.map((batch) => (
          <WorkRow key={batch.id} work={batch}>
            <BatchProgress batch={batch} />
          </WorkRow>
        ))}
      </ul>
      {pager(value?.next)}
    </section>
  );
}

function Jobs(): JSX.Element {
  const { state, cursor, filter, pager } = useListing();
  const load = useCallback<Loader<Page<"jobs", Job>>>(
    (client, signal) => client.listJobs({ limit: PAGE_ROWS, state, cursor }, { signal }),
    [state, cursor],
  );
  const { value, error } = useLoad(load, POLL_MS);
  return (
    <section aria-labelledby="jobs">
      <header>
        <h2 id="jobs">Jobs</h2>
        {filter}
      </header>
      <Alert>{error}</Alert>
      {value?.jobs.length === 0 ? (
        <p class="empty">
          {state ? `No job is in that state.` : "There are no jobs yet. Open a graph and press Queue."}
        </p>
      ) : (
        <JobRows jobs={value?.jobs ?? []} />
      )}
      {pager(value?.next)}
    </section>
  );
}

export function Monitor(): JSX.Element {
  const { value: status, error } = useLoad(loadStatus, POLL_MS);
  useTitle("Monitor");
  if (!status) return <Placeholder error={error} />;
  return (
    <main class="page">
      <section>
        <h1>Monitor</h1>
        <Alert>{error ?? status.health}</Alert>
        <Tiles status={status} />
      </section>
      {status.cluster && <Members members={status.cluster.members} />}
      <Running />
      <Batches />
      <Jobs />
    </main>
  );
}
