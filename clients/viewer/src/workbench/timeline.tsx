import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "../common/widgets.tsx";
import { NumberField, Range } from "../controls/numbers.tsx";

const LAST_FRAME = 250;
const MOST_FRAMES_AT_ONCE = 8;

/** Playing keeps to the clock, and skips frames where the server cannot. It never asks for two at once. */
export function Timeline(props: {
  frame: number;
  fps: number;
  state: "busy" | "ready" | "failed";
  onFrame: (frame: number) => void;
}): JSX.Element {
  const { frame, fps, state, onFrame } = props;
  const [isPlaying, setPlaying] = useState(false);
  const last = useRef(LAST_FRAME);
  last.current = Math.max(last.current, frame);
  const askedAt = useRef(0);

  useEffect(() => {
    if (state === "failed") setPlaying(false);
    if (!isPlaying || state !== "ready") return;
    const frameMs = 1000 / fps;
    const advance = (): void => {
      const due = Math.max(Math.floor((performance.now() - askedAt.current) / frameMs), 1);
      askedAt.current += due * frameMs;
      onFrame(frame >= last.current ? 1 : Math.min(frame + Math.min(due, MOST_FRAMES_AT_ONCE), last.current));
    };
    const timer = setTimeout(advance, askedAt.current + frameMs - performance.now());
    return () => clearTimeout(timer);
  }, [isPlaying, state, frame, fps, onFrame]);

  const toggle = (): void => {
    askedAt.current = performance.now();
    setPlaying(!isPlaying);
  };
  return (
    <div class="timeline">
      <IconButton icon={isPlaying ? "pause" : "play"} label={isPlaying ? "Pause" : "Play"} onClick={toggle} />
      <Range label="Frame" min={1} max={last.current} step={1} value={frame} onChange={onFrame} />
      <NumberField label="Frame" value={frame} step={1} onChange={onFrame} />
    </div>
  );
}
