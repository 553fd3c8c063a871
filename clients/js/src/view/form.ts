// The form controls within a <nodemill-view>, as a graph's inputs.
import type { Inputs, Literal, Parameter } from "../types.ts";
import { linearFromHex } from "./colors.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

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

/** A control named `frame` sets the frame, unless the graph has an input of that name. */
export function readControls(host: Element, parameters: Parameter[]): { inputs: Inputs; frame?: number } {
  const typeOf = (control: string): string | undefined => parameters.find(({ name }) => name === control)?.type;
  const values = Object.fromEntries(
    [...host.querySelectorAll<Control>("input[name], select[name], textarea[name]")]
      .filter((control) => !control.matches(":disabled, [type=radio]:not(:checked)"))
      .map((control) => [control.name, valueOf(control, typeOf(control.name))]),
  );
  const { frame, ...inputs } = values;
  return typeof frame === "number" && !typeOf("frame") ? { inputs, frame } : { inputs: values };
}
