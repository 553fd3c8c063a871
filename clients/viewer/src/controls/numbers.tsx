// Editors of numbers, alone or in threes and fours.
import { hexFromLinear, linearFromHex } from "nodemill/view/colors";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Euler, MathUtils, Quaternion } from "three";
import * as text from "../common/text.ts";
import { type EditorProps, numbersOf } from "./editor.ts";
import { DEGREES, sliderRange, stepOver, type Unit, unitOf } from "./units.ts";

interface NumberProps {
  label: string;
  value: number;
  step: number;
  onChange: (value: number) => void;
}

export function Range({
  label,
  min,
  max,
  step,
  value,
  onChange,
}: NumberProps & { min: number; max: number }): JSX.Element {
  return (
    <input
      type="range"
      aria-label={label}
      {...{ min, max, step, value }}
      style={{ "--filled": `${MathUtils.clamp((value - min) / (max - min || 1), 0, 1) * 100}%` }}
      onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
    />
  );
}

/** What is typed counts once it is entered, so that the digits on the way to a number are not evaluated. */
export function NumberField(
  props: NumberProps & { prefix?: string | undefined; suffix?: string; bounds?: [number, number] },
): JSX.Element {
  const { label, value, step, onChange, bounds = [-Infinity, Infinity] } = props;
  const [draft, setDraft] = useState<string>();
  const typed = draft === undefined ? value : Number(draft.replace(",", ".").trim() || NaN);
  const enter = (number: number): void => {
    setDraft(undefined);
    if (Number.isFinite(number) && number !== value) onChange(number);
  };
  const press = (event: KeyboardEvent): void => {
    const direction = { ArrowUp: 1, ArrowDown: -1, Enter: 0 }[event.key];
    if (event.key === "Escape") setDraft(undefined);
    if (direction === undefined || Number.isNaN(typed)) return;
    event.preventDefault();
    const stepped = Number((typed + direction * step * (event.shiftKey ? 10 : 1)).toPrecision(12));
    // The arrows stop at the bounds. What is typed goes to the server, which says what is wrong with it.
    enter(direction === 0 ? typed : MathUtils.clamp(stepped, ...bounds));
  };
  return (
    <label class="number">
      {props.prefix && <span class="muted">{props.prefix}</span>}
      <input
        role="spinbutton"
        aria-label={label}
        aria-valuenow={value}
        aria-invalid={draft !== undefined && !Number.isFinite(typed)}
        autocomplete="off"
        value={draft ?? text.rounded(value, Math.abs(value) < 100 ? 4 : 5)}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onBlur={() => enter(typed)}
        onKeyDown={press}
      />
      {props.suffix && <span class="muted">{props.suffix}</span>}
    </label>
  );
}

export function NumberEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  const { name, type, min = -Infinity, max = Infinity } = parameter;
  const { symbol, scale } = unitOf(parameter);
  const number = typeof value === "string" ? ({ inf: Infinity, "-inf": -Infinity }[value] ?? NaN) : Number(value ?? 0);
  // A typed value stretches the slider, and it stays stretched.
  const range = useRef(sliderRange(parameter));
  if (number >= min && number <= max && Number.isFinite(number))
    range.current = [Math.min(range.current[0], number), Math.max(range.current[1], number)];
  const [low, high] = [range.current[0] * scale, range.current[1] * scale];
  const step = type === "int" ? 1 : stepOver(high - low);
  const onGrid = (end: number, round: (steps: number) => number): number =>
    Number((round(Number((end / step).toFixed(2))) * step).toPrecision(12));
  const clamp = (shown: number): number =>
    MathUtils.clamp(Number((shown / scale).toPrecision(type === "int" ? 12 : 7)), min, max);
  // 180° is not quite a bound of 3.1416, but is meant as that.
  const snap = (shown: number): number =>
    scale !== 1 && Math.abs(clamp(shown) * scale - shown) < 0.01 ? clamp(shown) : shown / scale;
  const shared = { label: name, value: number * scale, step };
  return (
    <>
      <NumberField
        {...shared}
        suffix={symbol}
        bounds={[min * scale, max * scale]}
        onChange={(shown) => onChange(snap(shown))}
      />
      <Range
        {...shared}
        min={onGrid(low, Math.floor)}
        max={onGrid(high, Math.ceil)}
        onChange={(shown) => onChange(clamp(shown))}
      />
    </>
  );
}

function Axes(props: {
  name: string;
  numbers: number[];
  unit: Unit;
  onChange: (numbers: number[]) => void;
}): JSX.Element {
  const { name, numbers, unit, onChange } = props;
  return (
    <div class="axes">
      {numbers.slice(0, 4).map((number, axis) => (
        <NumberField
          key={axis}
          label={`${name} ${"XYZW".charAt(axis)}`}
          prefix={"XYZW"[axis]}
          suffix={unit.symbol}
          value={number * unit.scale}
          step={unit === DEGREES ? 1 : 0.1}
          onChange={(shown) => onChange(numbers.with(axis, shown / unit.scale))}
        />
      ))}
    </div>
  );
}

export function VectorEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  return (
    <Axes name={parameter.name} numbers={numbersOf(value, [0, 0, 0])} unit={unitOf(parameter)} onChange={onChange} />
  );
}

export function RotationEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  let angles = numbersOf(value, [0, 0, 0]);
  if (angles.length === 4) {
    const [w, x, y, z] = angles;
    // Blender's XYZ order is what three.js calls ZYX.
    const euler = new Euler().setFromQuaternion(new Quaternion(x, y, z, w).normalize(), "ZYX");
    angles = [euler.x, euler.y, euler.z].map((angle) => Number(angle.toFixed(6)));
  }
  return <Axes name={parameter.name} numbers={angles} unit={DEGREES} onChange={onChange} />;
}

export function ColorEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  const color = numbersOf(value, [0, 0, 0, 1]);
  return (
    <input
      type="color"
      aria-label={parameter.name}
      value={hexFromLinear(color)}
      onInput={(event) => onChange([...linearFromHex(event.currentTarget.value), color[3] ?? 1])}
    />
  );
}
