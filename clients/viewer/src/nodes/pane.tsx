import type { GraphDocument, Job, NodeType, Profile, Warning } from "nodemill";
import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import { type Loader, useLoad } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Alert, IconButton } from "../common/widgets.tsx";
import type { Failure } from "../workbench/evaluation.ts";
import { type Box, diagramOf } from "./diagram.ts";
import { Drawing, type Report } from "./drawing.tsx";

interface PaneProps {
  graph: string;
  /** The main one, unless this names another. */
  group: string | undefined;
  onGroup: (group: string) => void;
  profile: Profile | undefined;
  warnings: Warning[];
  failure: Failure | undefined;
  current?: Job["current"];
}

/** A group, and all that it reaches by calls. */
function groupsWithin(document: GraphDocument, name: string | undefined): Set<string | undefined> {
  const found = new Set(name === undefined ? [] : [name]);
  for (const group of found)
    for (const node of Object.values(document.groups[group]?.nodes ?? {})) if (node.group) found.add(node.group);
  return found;
}

/** Whether more than one node, from outside these groups, calls into them. */
function hasSeveralCallers(document: GraphDocument, groups: Set<string | undefined>): boolean {
  const outside = Object.entries(document.groups).filter(([name]) => !groups.has(name));
  return (
    outside.flatMap(([, { nodes = {} }]) => Object.values(nodes)).filter(({ group }) => groups.has(group)).length > 1
  );
}

function Pane(props: PaneProps & { document: GraphDocument; types: NodeType[] }): JSX.Element {
  const { document, types, onGroup, profile, failure, current } = props;
  const names = Object.keys(document.groups);
  const main = document.main ?? names[0] ?? "";
  const group = names.find((name) => name === props.group) ?? main;
  const diagram = useMemo(() => diagramOf(document, group, types), [document, group, types]);
  const reached = useMemo(
    () => new Map(diagram.boxes.map((box) => [box, groupsWithin(document, box.group)])),
    [document, diagram],
  );
  const shared = useMemo(
    () =>
      new Set(
        [...reached].filter(([, groups]) => groups.size > 0 && hasSeveralCallers(document, groups)).map(([box]) => box),
      ),
    [document, reached],
  );
  const messages = [
    ...(failure ? [{ ...failure, message: failure.detail, severity: "error" as const }] : []),
    ...props.warnings,
  ];

  const report = (box: Box): Report => {
    const isOwn = (place: { group?: string; node?: string }): boolean =>
      box.node !== undefined && place.group === group && place.node === box.node;
    const covers = (place: { group?: string; node?: string }): boolean =>
      isOwn(place) || reached.get(box)?.has(place.group) === true;
    const timed = profile?.nodes.filter(covers) ?? [];
    const ms = timed.length > 0 ? timed.reduce((sum, node) => sum + node.ms, 0) : undefined;
    return {
      ms,
      isShared: shared.has(box),
      share: (ms ?? 0) / (profile?.eval_ms || 1),
      calls: timed.find(isOwn)?.calls ?? 1,
      isCached: timed.every((node) => node.calls === 0),
      messages: messages.filter(covers),
      isRunning: Boolean(current && covers(current)),
    };
  };

  return (
    <>
      <header>
        <IconButton icon="left" label="Back to the main group" disabled={group === main} onClick={() => onGroup("")} />
        <select aria-label="Group" value={group} onChange={(event) => onGroup(event.currentTarget.value)}>
          {[main, ...names.filter((name) => name !== main)].map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <small class="about">{document.groups[group]?.description}</small>
        {profile && (
          <small>
            {text.duration(profile.eval_ms)} · {text.bytes(profile.peak_bytes)} at most
          </small>
        )}
      </header>
      <Drawing key={group} diagram={diagram} report={report} onGroup={onGroup} />
    </>
  );
}

export function NodesPane(props: PaneProps): JSX.Element {
  const load = useCallback<Loader<[GraphDocument, NodeType[]]>>(
    (client, signal) => Promise.all([client.getGraphDocument(props.graph, { signal }), client.listNodes({ signal })]),
    [props.graph],
  );
  const { value, error } = useLoad(load);
  return (
    <section class="nodes" aria-label="Nodes">
      {value ? (
        <Pane {...props} document={value[0]} types={value[1]} />
      ) : (
        <div class="centred">
          <Alert>{error}</Alert>
        </div>
      )}
    </section>
  );
}
