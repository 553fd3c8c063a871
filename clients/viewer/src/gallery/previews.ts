// Pictures for the gallery, evaluated and drawn one at a time on a stage that is never in the page.
import type { EvaluationRequest, Nodemill, Output } from "nodemill";
import { Model } from "nodemill/view/model";
import { Stage } from "nodemill/view/stage";
import { OPENING_FRAME } from "./showpieces.ts";

export type Preview = { picture: ImageBitmap } | { outputs: Record<string, Output> };

const SIZE = [480, 340] as const;
// Nobody asked for these evaluations, so a heavy graph goes without a picture.
const LIMITS = { seconds: 3, memory_mb: 256 };
const MOST_BYTES = 32 << 20;

const previews = new Map<string, Preview>();
let stage: Stage | undefined;
let queue: Promise<unknown> = Promise.resolve();

async function draw(client: Nodemill, graph: EvaluationRequest["graph"], signal: AbortSignal): Promise<Preview> {
  const result = await client.evaluate({ graph, frame: OPENING_FRAME, limits: LIMITS }, { signal });
  const model = result.bytes.byteLength <= MOST_BYTES ? await Model.load(result.bytes) : undefined;
  if (!model || model.isEmpty) return { outputs: result.outputs };
  if (!stage) {
    stage = new Stage();
    stage.resize(...SIZE);
  }
  stage.show(model);
  stage.fit();
  stage.draw();
  return { picture: await createImageBitmap(stage.canvas) };
}

export function loadPreview(
  client: Nodemill,
  { id, example }: { id: string; example: string | undefined },
  signal: AbortSignal,
): Promise<Preview> {
  const known = previews.get(id);
  if (known) return Promise.resolve(known);
  const loading = queue.then(async () => {
    const preview = await draw(client, example ? await client.getExample(example, { signal }) : id, signal);
    previews.set(id, preview);
    return preview;
  });
  queue = loading.catch(() => undefined);
  return loading;
}
