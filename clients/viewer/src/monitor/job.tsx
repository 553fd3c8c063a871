// One job, followed by its events, and then its result.
import { type Graph, hasEnded, type Job, type Profile, type Result } from "nodemill";
import { Model } from "nodemill/view/model";
import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import { save } from "../common/files.ts";
import { type Loader, useLoad, useTitle } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Alert, Icon, Placeholder } from "../common/widgets.tsx";
import { NodesPane } from "../nodes/pane.tsx";
import { link } from "../route.ts";
import { useSession } from "../session.ts";
import { Outputs, Warnings } from "../workbench/outputs.tsx";
import { counts, Viewport } from "../workbench/viewport.tsx";
import { drawable } from "./drawable.ts";
import { CancelButton, JobProgress, outcome, StateBadge, useGraphName } from "./parts.tsx";

const SLOWEST_NODES = 8;

function Facts({ job, profile }: { job: Job; profile: Profile | undefined }): JSX.Element {
  const between = (from: string | null, to: string | null): string | undefined =>
    from && to ? text.duration(Math.max(Date.parse(to) - Date.parse(from), 1)) : undefined;
  const facts = {
    Submitted: new Date(job.created_at).toLocaleString(),
    Waited: between(job.created_at, job.started_at),
    Ran: between(job.started_at, job.finished_at),
    "Most memory": profile && text.bytes(profile.peak_bytes),
  };
  const slowest = profile?.nodes.slice(0, SLOWEST_NODES) ?? [];
  return (
    <>
      <dl class="facts">
        {Object.entries(facts).map(
          ([name, fact]) =>
            fact && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{fact}</dd>
              </div>
            ),
        )}
      </dl>
      {slowest.length > 0 && (
        <dl class="facts" aria-label="Slowest nodes">
          <h2>Slowest nodes</h2>
          {slowest.map(({ group, node, ms }, i) => (
            <div key={i}>
              <dt>
                {group} › {node}
              </dt>
              <dd>{text.duration(ms)}</dd>
            </div>
          ))}
        </dl>
      )}
    </>
  );
}

function Followed({ job }: { job: Job }): JSX.Element {
  const { client, attempt } = useSession();
  const { id, state } = job;
  const hasProfile = hasEnded(job) && job.started_at !== null;
  const name = useGraphName(job.graph);
  const [wireframe, setWireframe] = useState(false);
  const [group, setGroup] = useState<string>();
  const { value: graph } = useLoad(
    useCallback<Loader<Graph>>((from, signal) => from.getGraph(job.graph, { signal }), [job.graph]),
  );
  const { value: profile } = useLoad(
    useCallback<Loader<Profile | undefined>>(
      async (from, signal) => (hasProfile ? from.getJobProfile(id, { signal }) : undefined),
      [id, hasProfile],
    ),
  );
  const { value: shown, error } = useLoad(
    useCallback<Loader<{ result: Result; model: Model } | undefined>>(
      async (from, signal) => {
        if (state !== "succeeded") return undefined;
        const result = await from.getJobResult(id, { signal });
        return { result, model: await Model.load(await drawable(from, result, job.graph, signal)) };
      },
      [id, state, job.graph],
    ),
  );
  useTitle(state === "running" ? `${Math.floor(job.progress * 100)}% ${name}` : name);

  const failure = state === "failed" ? (job.error ?? undefined) : undefined;
  const warnings = job.result?.warnings ?? profile?.warnings ?? [];
  const hasShape = shown !== undefined && !shown.model.isEmpty;
  const isAllToSee = state === "running" || state === "failed" || (shown !== undefined && !hasShape);
  const showsNodes = graph !== undefined && (group !== undefined || isAllToSee);
  const outputs = shown?.result.outputs ?? {};
  const values = <Outputs parameters={graph?.interface.outputs ?? plainOutputs(outputs)} outputs={outputs} />;
  const download = (): void =>
    attempt(async () => {
      const result = shown?.result ?? (await client.getJobResult(id));
      save(`${job.name ?? name}.${result.format}`, result.bytes, result.mediaType);
    });

  return (
    <main class={`bench ${showsNodes ? "with-nodes" : ""} ${hasShape ? "" : "values-only"}`}>
      <section class="result" aria-label="Result">
        {hasShape ? (
          <Viewport
            model={shown.model}
            wireframe={wireframe}
            onWireframe={setWireframe}
            showsNodes={showsNodes}
            onNodes={graph && ((visible) => setGroup(visible ? "" : undefined))}
          />
        ) : shown ? (
          <div class="values">{values}</div>
        ) : (
          <div class="values waiting">
            {state === "running" && (
              <>
                <b>{Math.floor(job.progress * 100)}%</b>
                <JobProgress job={job} />
              </>
            )}
            <p class="muted">
              {job.current && `${job.current.group} › ${job.current.node}`}
              {state === "queued" && "It is waiting for a worker."}
              {state === "cancelled" && "It was cancelled, and has no result."}
            </p>
            <Alert>{failure?.detail ?? error}</Alert>
          </div>
        )}
        <div class="messages">
          <Warnings warnings={warnings} onGroup={setGroup} />
        </div>
        {shown && (
          <p class="figures">
            <span aria-label="Counts">{counts(shown.model)}</span>
            <span>{outcome(job)}</span>
          </p>
        )}
      </section>
      {showsNodes && (
        <NodesPane
          graph={job.graph}
          onGroup={setGroup}
          current={job.current}
          {...{ group, profile, warnings, failure }}
        />
      )}
      <aside class="side" aria-label="Job">
        <div class="scroll">
          <header>
            <h1>{name}</h1>
            <StateBadge work={job} />
            <p class="muted">
              Job {job.name ?? text.shortId(id)}
              {job.batch && (
                <>
                  {" "}
                  of <a href={link("batch", job.batch)}>batch {text.shortId(job.batch)}</a>
                </>
              )}
            </p>
          </header>
          {hasShape && values}
          <Facts job={job} profile={profile} />
        </div>
        <footer class="actions">
          <CancelButton work={job} />
          {state === "succeeded" && (
            <button type="button" onClick={download}>
              <Icon name="download" /> Download
            </button>
          )}
          {graph && (
            <a class="button" href={link("graph", job.graph)}>
              Open the graph
            </a>
          )}
        </footer>
      </aside>
    </main>
  );
}

/** Stands in for the interface of a graph that is not stored. */
function plainOutputs(outputs: Result["outputs"]): Graph["interface"]["outputs"] {
  const typeOf = (output: unknown): string =>
    Array.isArray(output) ? "[]" : output instanceof Object ? "geometry" : "";
  return Object.entries(outputs).map(([name, output]) => ({ name, type: typeOf(output) }));
}

export function JobPage({ id }: { id: string }): JSX.Element {
  const [job, setJob] = useState<Job>();
  const follow = useCallback<Loader<void>>(
    async (client, signal) => {
      for await (const event of client.followJob(id, { signal })) setJob(event);
    },
    [id],
  );
  const { error } = useLoad(follow);
  return job && !error ? <Followed job={job} /> : <Placeholder error={error} />;
}
