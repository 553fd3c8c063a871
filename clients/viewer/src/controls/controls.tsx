// A control for each input of a graph, or of a function that is plugged into it.
import type { Closure, Inputs, Literal, Parameter } from "nodemill";
import type { JSX, TargetedEvent } from "preact";
import { Alert, Icon, IconButton } from "../common/widgets.tsx";
import { type EditorProps, type Refusal, within } from "./editor.ts";
import { ColorEditor, NumberEditor, RotationEditor, VectorEditor } from "./numbers.tsx";
import {
  GeometryEditor,
  JsonEditor,
  MenuEditor,
  NameEditor,
  ObjectEditor,
  ResourceEditor,
  StringEditor,
  SwitchEditor,
} from "./simple.tsx";

type Editor = (props: EditorProps) => JSX.Element;

const LONGEST_EDITED_LIST = 24;

/** Each type's editor, and what a new member of a list of them is. */
const TYPES: Record<string, [Editor, Literal] | undefined> = {
  float: [NumberEditor, 0],
  int: [NumberEditor, 0],
  bool: [SwitchEditor, false],
  vector: [VectorEditor, [0, 0, 0]],
  rotation: [RotationEditor, [0, 0, 0]],
  color: [ColorEditor, [1, 1, 1, 1]],
  menu: [MenuEditor, ""],
  string: [StringEditor, ""],
  material: [NameEditor, null],
  object: [ObjectEditor, null],
  collection: [ObjectEditor, null],
  geometry: [GeometryEditor, null],
  image: [ResourceEditor, null],
  font: [ResourceEditor, null],
  closure: [FunctionEditor, null],
};

function isSame(one: Literal | undefined, other: Literal | undefined): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

function isClosure(value: Literal | undefined): value is Closure {
  return typeof value === "object" && value !== null && "group" in value;
}

/** What the graph itself binds counts as the default, and is not shown as a change. */
function Bindings(props: FieldsProps & { presets: Inputs }): JSX.Element {
  const { parameters, values, presets, onChange } = props;
  const kept = Object.fromEntries(Object.entries(presets).filter(([name]) => Object.hasOwn(values, name)));
  return (
    <Fields
      {...props}
      parameters={parameters.map((it) => (Object.hasOwn(kept, it.name) ? { ...it, default: kept[it.name] } : it))}
      values={Object.fromEntries(Object.entries(values).filter(([name, value]) => !isSame(value, kept[name])))}
      onChange={(changes) => onChange({ ...kept, ...changes })}
    />
  );
}

function FunctionEditor({ parameter, value, onChange, refusal }: EditorProps): JSX.Element {
  const { name, functions = [], default: initial } = parameter;
  const closure = isClosure(value) ? value : undefined;
  const chosen = functions.find(({ group }) => group === closure?.group && closure.graph === undefined);
  const bound = within(refusal, "bind");
  const presetOf = (group: string): Closure => (isClosure(initial) && initial.group === group ? initial : { group });
  const pick = ({ currentTarget }: TargetedEvent<HTMLSelectElement>): void =>
    onChange(currentTarget.value ? presetOf(currentTarget.value) : null);
  return (
    <>
      <select aria-label={name} value={closure && !chosen ? "" : (chosen?.group ?? "")} onChange={pick}>
        {!chosen && <option value="">{closure?.group ?? "None"}</option>}
        {functions.map(({ group }) => (
          <option key={group} value={group}>
            {group}
          </option>
        ))}
      </select>
      {closure && chosen && (
        <details class="bindings" key={chosen.group} aria-label={chosen.group} open>
          <summary>{chosen.description ?? "Its inputs"}</summary>
          <Bindings
            presets={presetOf(chosen.group).bind ?? {}}
            parameters={chosen.inputs}
            values={closure.bind ?? {}}
            onChange={(bind) => onChange({ ...closure, bind })}
            refusal={bound}
          />
        </details>
      )}
    </>
  );
}

function ListEditor(props: EditorProps): JSX.Element {
  const { parameter, value, onChange, refusal } = props;
  const type = parameter.type.slice(0, -"[]".length);
  const items = value ?? [];
  const [Member, blank] = TYPES[type] ?? [];
  const isPlain = ["float", "int"].includes(type);
  if (!Member || isPlain || !Array.isArray(items) || items.length > LONGEST_EDITED_LIST)
    return <JsonEditor {...props} value={items} />;
  const first = parameter.functions?.[0];
  return (
    <>
      <ol class="members">
        {items.map((item, i) => {
          const name = `${parameter.name} ${i + 1}`;
          const raised = (): Literal[] => items.toSpliced(i, 1).toSpliced(i - 1, 0, item);
          return (
            <li key={i}>
              <Member
                parameter={{
                  ...parameter,
                  name,
                  type,
                  default: Array.isArray(parameter.default) ? parameter.default[i] : undefined,
                }}
                value={item}
                onChange={(member) => onChange(items.with(i, member))}
                refusal={within(refusal, i)}
              />
              <span class="order">
                {i > 0 && <IconButton icon="up" label={`Move ${name} up`} onClick={() => onChange(raised())} />}
                <IconButton icon="close" label={`Remove ${name}`} onClick={() => onChange(items.toSpliced(i, 1))} />
              </span>
            </li>
          );
        })}
      </ol>
      <button
        type="button"
        class="quiet"
        aria-label={`Add to ${parameter.name}`}
        onClick={() => onChange([...items, first ? { group: first.group } : (blank ?? null)])}
      >
        <Icon name="add" /> Add
      </button>
    </>
  );
}

interface FieldsProps {
  parameters: Parameter[];
  /** Those that are set. The others show their defaults. */
  values: Inputs;
  onChange: (values: Inputs) => void;
  refusal: Refusal | undefined;
}

function Fields({ parameters, values, onChange, refusal }: FieldsProps): JSX.Element {
  const field = (parameter: Parameter): JSX.Element => {
    const { name, type, description, default_input: implicit } = parameter;
    const isSet = Object.hasOwn(values, name);
    const others = (): Inputs => Object.fromEntries(Object.entries(values).filter(([key]) => key !== name));
    const set = (value: Literal): void =>
      onChange(isSame(value, parameter.default) ? others() : { ...values, [name]: value });
    const Editor = type.endsWith("[]") ? ListEditor : (TYPES[type]?.[0] ?? JsonEditor);
    const refused = within(refusal, name);
    return (
      <div key={name} class={`field ${refused ? "refused" : ""}`} role="group" aria-label={name}>
        <div class="name">
          <span>{name}</span>
          {isSet && <IconButton icon="reset" label={`Reset ${name}`} onClick={() => onChange(others())} />}
        </div>
        <Editor
          parameter={parameter}
          value={isSet ? values[name] : parameter.default}
          onChange={set}
          refusal={refused}
        />
        {description && <small>{description}</small>}
        {implicit && !isSet && <small>Follows {implicit.toLowerCase().replaceAll("_", " ")} until it is set</small>}
        <Alert>{refused?.detail}</Alert>
      </div>
    );
  };
  return <>{parameters.map(field)}</>;
}

export function Controls(props: FieldsProps): JSX.Element {
  const panels = [...new Set(["", ...props.parameters.map(({ panel = "" }) => panel)])];
  const section = (name: string): JSX.Element | null => {
    const parameters = props.parameters.filter(({ panel = "" }) => panel === name);
    const fields = <Fields {...props} parameters={parameters} />;
    if (name === "")
      return parameters.length > 0 ? (
        <div key="" class="panel">
          {fields}
        </div>
      ) : null;
    return (
      <details key={name} class="panel" open>
        <summary>{name}</summary>
        {fields}
      </details>
    );
  };
  return <>{panels.map(section)}</>;
}
