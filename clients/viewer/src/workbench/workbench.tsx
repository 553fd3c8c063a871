// One graph: its result, its controls and its nodes.
import type { Graph, Inputs } from "nodemill";
import type { Pose } from "nodemill/view/camera";
import type { JSX } from "preact";
import { useCallback, useEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Loader, useLoad, useTitle } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Alert, Placeholder } from "../common/widgets.tsx";
import { Controls } from "../controls/controls.tsx";
import { OPENING_FRAME } from "../gallery/showpieces.ts";
import { NodesPane } from "../nodes/pane.tsx";
import { link, readSettings, type Route, type Settings, writeSettings } from "../route.ts";
import { useSession } from "../session.ts";
import { Actions } from "./actions.tsx";
import { pathOf, useEvaluation } from "./evaluation.ts";
import { NodeLink, Outputs, Warnings } from "./outputs.tsx";
import { Timeline } from "./timeline.tsx";
import { counts, Viewport } from "./viewport.tsx";

// Browsers limit how often a page may rewrite its address.
const ADDRESS_DELAY_MS = 300;

/** Keeps the address in step with the view. The camera moves too often to be state, so it has a setter of its own. */
function useAddress({ page, id }: Route, settings: Partial<Settings>): [() => string, (pose?: Pose) => void] {
  const camera = useRef(settings.camera);
  const timer = useRef<number>();
  const [place] = useState(() => location.hash.split("?")[0]);
  const address = useRef((): string => "");
  address.current = () =>
    new URL(link(page, id, writeSettings({ ...settings, camera: camera.current })), location.href).href;
  const update = useCallback(() => {
    timer.current ??= setTimeout(() => {
      timer.current = undefined;
      if (location.hash.split("?")[0] === place) history.replaceState(null, "", address.current());
    }, ADDRESS_DELAY_MS);
  }, [place]);
  useEffect(update, [update, settings]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const setCamera = useCallback(
    (pose?: Pose) => {
      camera.current = pose;
      update();
    },
    [update],
  );
  return [() => address.current(), setCamera];
}

function Workbench({ graph, route }: { graph: Graph; route: Route }): JSX.Element {
  const { name, description, inputs: parameters, outputs, reads_time: readsTime } = graph.interface;
  const mayReadNodes = useSession().caller?.role !== "evaluate";
  const hasGeometry = outputs.some(({ type }) => type === "geometry");
  const [settings, setSettings] = useState(() =>
    readSettings(route.query, route.page === "example" ? OPENING_FRAME : 1),
  );
  const change = useCallback((changes: Partial<Settings>) => setSettings((old) => ({ ...old, ...changes })), []);
  const setFrame = useCallback((frame: number) => change({ frame }), [change]);
  const setInputs = (inputs: Inputs): void => change({ inputs });
  const showGroup = (nodes: string | undefined): void => change({ nodes });

  const { inputs, fps } = settings;
  const frame = readsTime ? settings.frame : undefined;
  const showsNodes = mayReadNodes && (settings.nodes !== undefined || !hasGeometry);
  const request = useMemo(
    () => ({ graph: graph.id, inputs, ...(frame !== undefined && { frame, fps }) }),
    [graph.id, inputs, frame, fps],
  );
  const asked = useMemo(() => (showsNodes ? { ...request, profile: true } : request), [request, showsNodes]);
  const { shown, failure, answered } = useEvaluation(asked);
  const isBusy = answered !== asked;
  const [address, setCamera] = useAddress(
    route,
    useMemo(() => ({ ...settings, frame }), [settings, frame]),
  );
  useTitle(name);

  const [member, ...path] = pathOf(failure);
  const isRefusedValue = member === "inputs" && parameters.some((parameter) => parameter.name === path[0]);
  const warnings = [...graph.warnings, ...(shown?.result.warnings ?? [])].filter(
    (warning, i, all) =>
      all.findIndex(
        (it) => it.node === warning.node && it.group === warning.group && it.message === warning.message,
      ) === i,
  );
  const values = shown && <Outputs parameters={outputs} outputs={shown.result.outputs} />;

  return (
    <main class={`bench ${showsNodes ? "with-nodes" : ""} ${hasGeometry ? "" : "values-only"}`}>
      <section class="result" aria-label="Result" aria-busy={isBusy}>
        {hasGeometry ? (
          <Viewport
            model={shown?.model}
            wireframe={settings.wireframe}
            onWireframe={(wireframe) => change({ wireframe })}
            camera={settings.camera}
            onCamera={setCamera}
            showsNodes={showsNodes}
            onNodes={mayReadNodes ? (visible) => showGroup(visible ? "" : undefined) : undefined}
          />
        ) : (
          <div class="values">{values}</div>
        )}
        <div class="messages">
          {failure && (!isRefusedValue || !shown) && (
            <Alert>
              {failure.detail} <NodeLink {...failure} onGroup={showGroup} />
            </Alert>
          )}
          <Warnings warnings={warnings} onGroup={showGroup} />
        </div>
        {frame !== undefined && (
          <Timeline frame={frame} fps={fps} state={isBusy ? "busy" : failure ? "failed" : "ready"} onFrame={setFrame} />
        )}
        {shown && (
          <p class="figures">
            <span aria-label="Counts">{counts(shown.model)}</span>
            <span aria-label="Timings">
              evaluated in <b>{text.duration(shown.result.timing.evalMs ?? 0)}</b> ·{" "}
              {text.bytes(shown.result.bytes.byteLength)} in {text.duration(shown.roundTripMs)}
            </span>
          </p>
        )}
      </section>
      {showsNodes && (
        <NodesPane
          graph={graph.id}
          group={settings.nodes}
          onGroup={showGroup}
          profile={failure?.profile ?? shown?.result.profile}
          warnings={warnings}
          failure={failure}
        />
      )}
      <aside class="side" aria-label="Inputs">
        <div class="scroll">
          <header>
            <h1>{name}</h1>
            {Object.keys(inputs).length > 0 && (
              <button type="button" class="link" onClick={() => setInputs({})}>
                Reset all
              </button>
            )}
            {description && <p class="muted">{description}</p>}
          </header>
          {hasGeometry && values}
          <Controls
            parameters={parameters}
            values={inputs}
            onChange={setInputs}
            refusal={failure && isRefusedValue ? { path, detail: failure.detail } : undefined}
          />
          {parameters.length === 0 && <p class="muted none">This graph has no inputs.</p>}
        </div>
        <Actions graph={graph} request={request} address={address} />
      </aside>
    </main>
  );
}

export function GraphPage(route: Route): JSX.Element {
  const { page, id } = route;
  const load = useCallback<Loader<Graph>>(
    async (client, signal) => {
      if (page === "example") return client.uploadGraph(await client.getExample(id, { signal }), { signal });
      return client.getGraph(id, { signal });
    },
    [page, id],
  );
  const { value: graph, error } = useLoad(load);
  return graph ? <Workbench graph={graph} route={route} /> : <Placeholder error={error} />;
}
