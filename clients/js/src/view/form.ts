// The form controls within a <nodemill-view>, as a graph's inputs.
import type { Inputs, Literal } from "../types.ts";
import { linearFromHex } from "./colors.ts";

type Control = HTMLInputElement | HTMLSelectElement;

const NAMED_TYPES = ["string", "menu", "material", "object", "collection"];

function valueOf(control: Control, type = ""): Literal {
  if (control instanceof HTMLInputElement && control.type === "checkbox") return control.checked;
  if (control.type === "color") return linearFromHex(control.value);
  if (NAMED_TYPES.includes(type)) return control.value;
  try {
    return JSON.parse(control.value) as Literal;
  } catch {
    // The server says what is wrong with it.
    return control.value;
  }
}

export function readControls(host: Element, parameters: { name: string; type: string }[]): Inputs {
  const controls = [...host.querySelectorAll<Control>("input[name], select[name]")];
  return Object.fromEntries(
    controls
      .filter((control) => !control.matches(":disabled, [type=radio]:not(:checked)"))
      .map((control) => [control.name, valueOf(control, parameters.find(({ name }) => name === control.name)?.type)]),
  );
}
