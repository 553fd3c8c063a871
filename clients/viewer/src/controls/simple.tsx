// Editors of switches, menus, text and files.
import type { Asset, AssetReference } from "nodemill";
import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import * as text from "../common/text.ts";
import { Alert, FileButton } from "../common/widgets.tsx";
import { readLiteral } from "../route.ts";
import { messageOf, useSession } from "../session.ts";
import type { EditorProps } from "./editor.ts";

const MOST_SEGMENTS = 4;
const MOST_LETTERS_IN_SEGMENTS = 28;

export function SwitchEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  return (
    <input
      type="checkbox"
      role="switch"
      aria-label={parameter.name}
      checked={Boolean(value)}
      onChange={(event) => onChange(event.currentTarget.checked)}
    />
  );
}

export function MenuEditor({ parameter: { name, items = [] }, value, onChange }: EditorProps): JSX.Element {
  const group = useId();
  if (items.length > MOST_SEGMENTS || items.join("").length > MOST_LETTERS_IN_SEGMENTS)
    return (
      <select aria-label={name} value={text.value(value)} onChange={(event) => onChange(event.currentTarget.value)}>
        {items.map((item) => (
          <option key={item} value={item}>
            {item}
          </option>
        ))}
      </select>
    );
  return (
    <div class="segments" role="radiogroup" aria-label={name}>
      {items.map((item) => (
        <label key={item}>
          <input type="radio" class="unseen" name={group} checked={item === value} onChange={() => onChange(item)} />
          {item}
        </label>
      ))}
    </div>
  );
}

function TextField(props: { label: string; value: string; onChange: (value: string) => void }): JSX.Element {
  const [draft, setDraft] = useState<string>();
  return (
    <input
      type="text"
      aria-label={props.label}
      spellcheck={false}
      value={draft ?? props.value}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => {
        setDraft(undefined);
        props.onChange(event.currentTarget.value);
      }}
    />
  );
}

export function StringEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  return <TextField label={parameter.name} value={text.value(value ?? "")} onChange={onChange} />;
}

/** A material, an object or a collection of the graph's scene. */
export function NameEditor(props: EditorProps): JSX.Element {
  return <StringEditor {...props} onChange={(name) => props.onChange(name === "" ? null : name)} />;
}

/** For whatever has no editor of its own. */
export function JsonEditor({ parameter, value, onChange }: EditorProps): JSX.Element {
  return (
    <TextField
      label={parameter.name}
      value={JSON.stringify(value ?? null)}
      onChange={(json) => onChange(readLiteral(json))}
    />
  );
}

function describe({ geometry, image }: Asset): string {
  return image ? `${image.width} by ${image.height} pixels` : text.summary(geometry);
}

function assetOf(value: EditorProps["value"]): string | undefined {
  return typeof value === "object" && value !== null && "asset" in value ? text.value(value.asset) : undefined;
}

/** Uploads a file, and gives its asset. `otherwise` says what is used while the value is no asset. */
function FileEditor({ parameter, value, onChange, otherwise }: EditorProps & { otherwise: string }): JSX.Element {
  const { client, absorb } = useSession();
  const [uploaded, setUploaded] = useState<Asset & { name: string }>();
  const [error, setError] = useState<string>();
  const upload = (file: File): void => {
    client.uploadAsset(file).then(
      (asset) => {
        setError(undefined);
        setUploaded({ ...asset, name: file.name });
        onChange({ asset: asset.id });
      },
      (cause: unknown) => setError(absorb(cause) ? undefined : `${file.name}: ${messageOf(cause)}`),
    );
  };
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) upload(file);
  };
  const asset = assetOf(value);
  const source =
    uploaded && uploaded.id === asset
      ? `${uploaded.name}: ${describe(uploaded)}`
      : asset
        ? `Given as asset ${text.shortId(asset)}`
        : otherwise;
  return (
    <div class="file" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
      <FileButton onFile={upload}>
        Choose a file<span class="unseen"> for {parameter.name}</span>
      </FileButton>
      <small>{source}</small>
      <Alert>{error}</Alert>
    </div>
  );
}

const FILE_AXES = {
  up: { title: "Up axis", choices: { "Usual up axis": undefined, "Y is up": "Y", "Z is up": "Z" } },
  scale: { title: "Unit", choices: { Metres: undefined, Centimetres: 0.01, Millimetres: 0.001, Inches: 0.0254 } },
};

/** How a file is to be read, which most formats do not say. */
function FileAxes({ parameter, value, onChange }: EditorProps): JSX.Element | null {
  if (typeof value !== "object" || value === null || !("asset" in value)) return null;
  const file = value as AssetReference;
  return (
    <div class="file">
      {(["up", "scale"] as const).map((key) => {
        const choices = Object.entries<string | number | undefined>(FILE_AXES[key].choices);
        if (!choices.some(([, each]) => each === file[key])) choices.push([String(file[key]), file[key]]);
        return (
          <select
            key={key}
            aria-label={`${FILE_AXES[key].title} of ${parameter.name}`}
            onChange={({ currentTarget }) => onChange({ ...file, [key]: choices[currentTarget.selectedIndex]?.[1] })}
          >
            {choices.map(([label, each]) => (
              <option key={label} selected={each === file[key]}>
                {label}
              </option>
            ))}
          </select>
        );
      })}
    </div>
  );
}

export function GeometryEditor(props: EditorProps): JSX.Element {
  const own = `The graph's own: ${text.summary([props.parameter.default_summary].flat()[0])}`;
  return (
    <>
      <FileEditor {...props} otherwise={props.value ? "Given in the link" : own} />
      <FileAxes {...props} />
    </>
  );
}

/** An object or a collection: the name of one in the graph's scene, or a file that becomes its geometry. */
export function ObjectEditor(props: EditorProps): JSX.Element {
  return (
    <>
      <NameEditor {...props} value={assetOf(props.value) ? null : props.value} />
      <FileEditor {...props} otherwise="Or take its geometry from a file" />
    </>
  );
}

/** A file, in place of a named one of the graph's scene. */
export function ResourceEditor(props: EditorProps): JSX.Element {
  return <FileEditor {...props} otherwise={props.value ? `The graph's own: ${text.value(props.value)}` : "None"} />;
}
