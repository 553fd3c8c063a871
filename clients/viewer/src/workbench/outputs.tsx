// Outputs that are not geometry, and warnings.
import type { Output, Parameter, Warning } from "nodemill";
import type { JSX } from "preact";
import * as text from "../common/text.ts";
import { Icon } from "../common/widgets.tsx";
import { unitOf } from "../controls/units.ts";

const MOST_ITEMS = 200;
const MOST_WARNINGS = 20;

function Bars({ numbers }: { numbers: number[] }): JSX.Element {
  const [low, high] = [Math.min(0, ...numbers), Math.max(0, ...numbers)];
  const y = (number: number): number => (high - number) / (high - low || 1);
  return (
    <svg class="bars" viewBox={`0 0 ${Math.max(numbers.length, 12)} 1`} preserveAspectRatio="none" aria-hidden="true">
      {numbers.map((number, i) => (
        <rect
          key={i}
          x={i}
          width={0.8}
          y={Math.min(y(Math.max(number, 0)), 0.98)}
          height={Math.max(Math.abs(y(number) - y(0)), 0.02)}
        />
      ))}
    </svg>
  );
}

function List({ items }: { items: Output[] }): JSX.Element {
  const shown = items.slice(0, MOST_ITEMS);
  if (items.length === 0) return <span class="muted">empty</span>;
  return (
    <>
      {shown.every((item) => typeof item === "number") && <Bars numbers={shown} />}
      <ol class="items">
        {shown.map((item, i) => (
          <li key={i}>{text.value(item)}</li>
        ))}
        {items.length > shown.length && <li class="muted">and {text.count(items.length - shown.length)} more</li>}
      </ol>
    </>
  );
}

export function Outputs(props: { parameters: Parameter[]; outputs: Record<string, Output> }): JSX.Element | null {
  const parameters = props.parameters.filter(({ name, type }) => type !== "geometry" && name in props.outputs);
  if (parameters.length === 0) return null;
  return (
    <dl class="outputs" aria-label="Outputs">
      {parameters.map((parameter) => {
        const output = props.outputs[parameter.name];
        const isList = parameter.type.endsWith("[]") && Array.isArray(output);
        const { symbol, scale } = unitOf(parameter);
        const single = typeof output === "number" ? `${text.rounded(output * scale, 4)} ${symbol}` : text.value(output);
        return (
          <div key={parameter.name} class={isList ? "list" : ""}>
            <dt>
              {parameter.name} {parameter.description && <small>{parameter.description}</small>}
            </dt>
            <dd>{isList ? <List items={output} /> : single.trim()}</dd>
          </div>
        );
      })}
    </dl>
  );
}

export function Warnings(props: { warnings: Warning[]; onGroup: (group: string) => void }): JSX.Element {
  const { warnings, onGroup } = props;
  return (
    <ul class="warnings" aria-label="Warnings">
      {warnings.slice(0, MOST_WARNINGS).map((warning, i) => (
        <li key={i} class={warning.severity}>
          <Icon name="alert" />
          <span>
            {text.warning(warning)} <NodeLink {...warning} onGroup={onGroup} />
          </span>
        </li>
      ))}
      {warnings.length > MOST_WARNINGS && <li>and {text.count(warnings.length - MOST_WARNINGS)} more</li>}
    </ul>
  );
}

export function NodeLink(props: {
  group?: string;
  node?: string;
  onGroup: (group: string) => void;
}): JSX.Element | null {
  const { group, node, onGroup } = props;
  if (group === undefined || node === undefined) return null;
  return (
    <button type="button" class="link" onClick={() => onGroup(group)}>
      {group} › {node}
    </button>
  );
}
