// Taking a result elsewhere: as a file, a link, a part of a page, or a job.
import { type EvaluationRequest, type Format, FORMATS, type Graph } from "nodemill";
import type { JSX } from "preact";
import { save } from "../common/files.ts";
import { Icon, Menu } from "../common/widgets.tsx";
import { link } from "../route.ts";
import { SERVER, useSession } from "../session.ts";

const FORMAT_NOTES: Record<Format, string> = {
  glb: "For viewers and engines",
  gltf: "The same, as text",
  json: "Every output and attribute",
  buffers: "That, with binary arrays",
  obj: "Polygons, for modelling",
  stl: "For 3D printers",
  ply: "With vertex colours",
};

function embedding(graph: Graph, { inputs = {}, frame }: EvaluationRequest): string {
  const quote = (text: string): string => `'${text.replace(/[&'<]/g, (sign) => `&#${sign.charCodeAt(0)};`)}'`;
  const attributes = [
    `graph="${graph.id}"`,
    Object.keys(inputs).length > 0 && `inputs=${quote(JSON.stringify(inputs))}`,
    frame !== undefined && `frame="${frame}"`,
  ];
  return `<script type="module" src="${SERVER}web/nodemill-view.js"></script>
<nodemill-view ${attributes.filter(Boolean).join(" ")}></nodemill-view>\n`;
}

async function copy(text: string): Promise<void> {
  // A page that is not on HTTPS or localhost has no clipboard.
  if (isSecureContext) await navigator.clipboard.writeText(text);
  else prompt("Copy this:", text);
}

export function Actions(props: { graph: Graph; request: EvaluationRequest; address: () => string }): JSX.Element {
  const { graph, request, address } = props;
  const { client, caller, attempt, notify } = useSession();
  const { name } = graph.interface;
  const maySubmit = caller?.role !== "evaluate";

  const download = (format: Format) => () =>
    attempt(async () => {
      const result = await client.evaluate({ ...request, format });
      save(`${name}.${format}`, result.bytes, result.mediaType);
    });
  const saveRequest = (): void =>
    attempt(async () => {
      const whole = { ...request, graph: maySubmit ? await client.getGraphDocument(graph.id) : graph.id };
      save(`${name}.request.json`, JSON.stringify(whole), "application/json");
    });
  const share = (text: () => string, done: string) => () =>
    attempt(async () => {
      await copy(text());
      notify(done);
    });
  const queue = (): void => attempt(async () => (location.hash = link("job", (await client.submitJob(request)).id)));

  return (
    <footer class="actions">
      <Menu
        icon="download"
        label="Download"
        items={[
          ...FORMATS.map((format) => ({ label: `.${format}`, note: FORMAT_NOTES[format], run: download(format) })),
          { label: "Request", note: "The graph with these values", run: saveRequest },
        ]}
      />
      <Menu
        icon="link"
        label="Share"
        items={[
          { label: "Copy link", note: "These values and this view", run: share(address, "The link is copied.") },
          {
            label: "Copy HTML",
            note: "For a page of your own",
            run: share(() => embedding(graph, request), "The HTML is copied."),
          },
        ]}
      />
      {maySubmit && (
        <button type="button" title="Run as a job" onClick={queue}>
          <Icon name="queue" /> Queue
        </button>
      )}
    </footer>
  );
}
