// A surface that is moved and zoomed by pointer, wheel, pinch and keys.
import type { ComponentChildren, JSX } from "preact";
import { useCallback, useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "../common/widgets.tsx";
import type { Point } from "./layout.ts";

const MARGIN = 24;
const ZOOM = { least: 0.03, legible: 0.75, most: 2, step: 1.25 };
const KEY_STEP = 60;
const KEY_MOVES: Record<string, Point | undefined> = {
  ArrowLeft: { x: KEY_STEP, y: 0 },
  ArrowRight: { x: -KEY_STEP, y: 0 },
  ArrowUp: { x: 0, y: KEY_STEP },
  ArrowDown: { x: 0, y: -KEY_STEP },
};

export function Pan(props: {
  width: number;
  height: number;
  /** What to show until someone moves it, if the whole would be too small to read. */
  interest: Point;
  children: ComponentChildren;
}): JSX.Element {
  const { width, height } = props;
  const { x: interestX, y: interestY } = props.interest;
  const frame = useRef<HTMLDivElement>(null);
  const sheet = useRef<HTMLDivElement>(null);
  const view = useRef({ x: 0, y: 0, zoom: 1 });
  const pointers = useRef(new Map<number, Point>());
  const wasMoved = useRef(false);

  const bounds = (): DOMRect => frame.current?.getBoundingClientRect() ?? new DOMRect();
  const set = useCallback((x: number, y: number, zoom: number) => {
    view.current = { x, y, zoom };
    sheet.current?.style.setProperty("transform", `translate(${x}px, ${y}px) scale(${zoom})`);
  }, []);
  const move = (by: Point): void => {
    wasMoved.current = true;
    set(view.current.x + by.x, view.current.y + by.y, view.current.zoom);
  };
  const zoomBy = (factor: number, about?: Point): void => {
    const box = bounds();
    const [atX, atY] = about ? [about.x - box.x, about.y - box.y] : [box.width / 2, box.height / 2];
    const { x, y, zoom } = view.current;
    const ratio = Math.min(Math.max(zoom * factor, ZOOM.least), ZOOM.most) / zoom;
    wasMoved.current = true;
    set(atX - (atX - x) * ratio, atY - (atY - y) * ratio, zoom * ratio);
  };
  const fit = useCallback(
    (leastZoom: number) => {
      const box = bounds();
      const zoom = Math.max(
        Math.min((box.width - 2 * MARGIN) / width, (box.height - 2 * MARGIN) / height, 1),
        leastZoom,
      );
      const place = (room: number, size: number, wanted: number): number =>
        size * zoom <= room - MARGIN
          ? (room - size * zoom) / 2
          : Math.min(Math.max(room / 2 - wanted * zoom, room - MARGIN - size * zoom), MARGIN);
      set(place(box.width, width, interestX), place(box.height, height, interestY), zoom);
    },
    [width, height, interestX, interestY, set],
  );
  const fitWhole = (): void => {
    wasMoved.current = true;
    fit(ZOOM.least);
  };
  useLayoutEffect(() => {
    const refit = (): void => {
      if (!wasMoved.current) fit(ZOOM.legible);
    };
    refit();
    const sizes = new ResizeObserver(refit);
    if (frame.current) sizes.observe(frame.current);
    return () => sizes.disconnect();
  }, [fit]);

  const drag = (event: PointerEvent): void => {
    const before = pointers.current.get(event.pointerId);
    if (!before) return;
    const now = { x: event.clientX, y: event.clientY };
    const other = [...pointers.current.values()].find((point) => point !== before);
    const gap = (point: Point, to: Point): number => Math.hypot(point.x - to.x, point.y - to.y) || 1;
    if (other) zoomBy(gap(now, other) / gap(before, other), other);
    else move({ x: now.x - before.x, y: now.y - before.y });
    pointers.current.set(event.pointerId, now);
  };
  const grab = (event: PointerEvent): void => {
    if ((event.target as Element).closest("button")) return;
    frame.current?.setPointerCapture(event.pointerId);
    pointers.current.set(event.pointerId, { x: event.clientX, y: event.clientY });
  };
  const press = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = KEY_MOVES[event.key];
    if (step) move(step);
    else if (event.key === "+" || event.key === "=") zoomBy(ZOOM.step);
    else if (event.key === "-") zoomBy(1 / ZOOM.step);
    else if (event.key.toLowerCase() === "f") fitWhole();
    else return;
    event.preventDefault();
  };
  const reveal = ({ target }: FocusEvent): void => {
    if (!(target instanceof Element) || !sheet.current?.contains(target) || !target.matches(":focus-visible")) return;
    const [box, seen] = [bounds(), target.getBoundingClientRect()];
    if (seen.left < box.left || seen.right > box.right || seen.top < box.top || seen.bottom > box.bottom)
      move({ x: box.x + box.width / 2 - seen.x, y: box.y + box.height / 2 - seen.y });
  };

  return (
    <div
      class="pan"
      ref={frame}
      tabIndex={0}
      role="group"
      aria-label="Node graph. Arrow keys move it, plus and minus zoom, and F fits."
      onPointerDown={grab}
      onPointerMove={drag}
      onLostPointerCapture={(event) => pointers.current.delete(event.pointerId)}
      onWheel={(event) => {
        event.preventDefault();
        zoomBy(Math.exp(-event.deltaY / (event.ctrlKey ? 100 : 500)), { x: event.clientX, y: event.clientY });
      }}
      onKeyDown={press}
      onFocusIn={reveal}
    >
      <div class="sheet" ref={sheet}>
        {props.children}
      </div>
      <div class="tools">
        <IconButton icon="minus" label="Zoom out" onClick={() => zoomBy(1 / ZOOM.step)} />
        <IconButton icon="add" label="Zoom in" onClick={() => zoomBy(ZOOM.step)} />
        <IconButton icon="fit" label="Fit the graph" onClick={fitWhole} />
      </div>
    </div>
  );
}
