// One group, read-only, with each node's time and messages on it.
import type { Warning } from "nodemill";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import * as text from "../common/text.ts";
import type { Box, Diagram, Socket } from "./diagram.ts";
import { BOX_WIDTH, curveOf, HEAD_HEIGHT, layOut, ROW_HEIGHT } from "./layout.ts";
import { Pan } from "./pan.tsx";

export interface Report {
  ms: number | undefined;
  /** Other nodes call the same groups, and the profile does not say whose time is whose. */
  isShared: boolean;
  /** Of the whole evaluation. */
  share: number;
  calls: number;
  /** It did not run, since the server still had its result. */
  isCached: boolean;
  messages: Warning[];
  isRunning: boolean;
}

const SIZES = { "--width": `${BOX_WIDTH}px`, "--head": `${HEAD_HEIGHT}px`, "--row": `${ROW_HEIGHT}px` };

function Row({ socket, side }: { socket: Socket; side: string }): JSX.Element {
  return (
    <div class={`socket ${side}`} data-type={socket.type?.replace("[]", "")}>
      <span>{socket.label}</span>
      {socket.value !== undefined && (
        <span class={socket.isGroupInput ? "given input" : "given"} title={socket.value}>
          {socket.value}
        </span>
      )}
    </div>
  );
}

function Node(props: { box: Box; report: Report; onGroup: (group: string) => void }): JSX.Element {
  const { title, subtitle, description, group, inputs, outputs } = props.box;
  const { ms, isShared, share, calls, isCached, messages } = props.report;
  return (
    <>
      {ms !== undefined && (
        <span
          class="time"
          title={isShared ? "With the other nodes that call the same group" : undefined}
          style={{ "--share": `${Math.min(share * 200, 100)}%` }}
        >
          {isCached ? "cached" : isShared ? `≤ ${text.duration(Math.max(ms, 0.01))}` : text.duration(ms)}
          {calls > 1 && ` · ${text.count(calls)}×`}
        </span>
      )}
      <header title={description}>
        <b>{title}</b>
        {group === undefined ? (
          <small>{subtitle}</small>
        ) : (
          <button type="button" class="link" aria-label={`Open ${group}`} onClick={() => props.onGroup(group)}>
            {subtitle} ›
          </button>
        )}
      </header>
      {outputs.map((socket, i) => (
        <Row key={i} socket={socket} side="out" />
      ))}
      {inputs.map((socket, i) => (
        <Row key={i} socket={socket} side="in" />
      ))}
      {messages.length > 0 && (
        <ul class="said">
          {messages.slice(0, 3).map((message, i) => (
            <li key={i} class={message.severity}>
              {text.warning(message)}
            </li>
          ))}
        </ul>
      )}
    </>
  );
}

export function Drawing(props: {
  diagram: Diagram;
  report: (box: Box) => Report;
  onGroup: (group: string) => void;
}): JSX.Element {
  const { diagram, onGroup } = props;
  const layout = useMemo(() => layOut(diagram), [diagram]);
  const wires = useMemo(
    () => (
      <svg width={layout.width} height={layout.height} aria-hidden="true">
        {diagram.links.map((link, i) => (
          <path key={i} d={curveOf(link, layout)} data-type={link.from.socket.type?.replace("[]", "")} />
        ))}
      </svg>
    ),
    [diagram, layout],
  );
  const placed = [...layout.corners].map(([box, corner]) => ({ box, corner, report: props.report(box) }));
  const hasError = ({ messages }: Report): boolean => messages.some(({ severity }) => severity === "error");
  const { corner: interest = { x: 0, y: 0 } } =
    placed.find(({ report }) => hasError(report)) ??
    placed.find(({ report }) => report.messages.length > 0) ??
    placed.find(({ box }) => box.node === undefined) ??
    {};
  return (
    <Pan
      width={layout.width}
      height={layout.height}
      interest={{ x: interest.x + BOX_WIDTH / 2, y: interest.y + HEAD_HEIGHT }}
    >
      {wires}
      {placed.map(({ box, corner, report }) => {
        const marks = {
          muted: box.isMuted,
          running: report.isRunning,
          warned: report.messages.length > 0,
          failed: hasError(report),
          calls: box.group !== undefined,
          end: box.node === undefined,
        };
        return (
          <article
            key={box.key}
            class={["node", ...Object.entries(marks).flatMap(([mark, holds]) => (holds ? `is-${mark}` : []))].join(" ")}
            aria-label={box.title}
            style={{ ...SIZES, left: corner.x, top: corner.y }}
          >
            <Node box={box} report={report} onGroup={onGroup} />
          </article>
        );
      })}
    </Pan>
  );
}
