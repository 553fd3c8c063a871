import type { Pose } from "nodemill/view/camera";
import type { Model } from "nodemill/view/model";
import { Stage } from "nodemill/view/stage";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import * as text from "../common/text.ts";
import { Alert, Icon } from "../common/widgets.tsx";
import { messageOf } from "../session.ts";

export function counts(model: Model): string {
  const { triangles, lines, points, instances } = model.counts;
  const kinds = Object.entries({ triangle: triangles, line: lines, point: points, instance: instances });
  const present = kinds.filter(([, number]) => number > 0);
  return present.map(([kind, number]) => text.count(number, kind)).join(" · ");
}

export function Viewport(props: {
  model: Model | undefined;
  wireframe: boolean;
  onWireframe: (visible: boolean) => void;
  /** Where the camera starts. Undefined, here and in `onCamera`, is a camera that nobody has moved. */
  camera?: Pose | undefined;
  onCamera?: (pose: Pose | undefined) => void;
  showsNodes: boolean;
  /** Absent where the nodes cannot be shown. */
  onNodes: ((visible: boolean) => void) | undefined;
}): JSX.Element {
  const { model, wireframe, onCamera, showsNodes, onNodes } = props;
  const host = useRef<HTMLDivElement>(null);
  const stage = useRef<Stage>();
  const firstCamera = useRef(props.camera);
  const [error, setError] = useState<string>();

  useLayoutEffect(() => {
    try {
      stage.current = new Stage();
      if (firstCamera.current) stage.current.camera.pose = firstCamera.current;
      host.current?.append(stage.current.canvas);
    } catch (cause) {
      setError(messageOf(cause));
    }
    return () => stage.current?.dispose();
  }, []);
  useLayoutEffect(() => stage.current?.show(model), [model]);
  useLayoutEffect(() => {
    if (!stage.current) return;
    const { camera } = stage.current;
    stage.current.wireframe = wireframe;
    stage.current.onMove = () => onCamera?.(camera.wasMoved ? camera.pose : undefined);
  }, [wireframe, onCamera]);

  return (
    <div class="viewport">
      <div class="canvas" ref={host} />
      <div class="centred">
        <Alert>{error}</Alert>
        {model?.isEmpty && <p class="muted">There is nothing to draw.</p>}
      </div>
      <div class="tools">
        <button type="button" class="quiet" title="Fit" onClick={() => stage.current?.fit()}>
          <Icon name="fit" /> <span>Fit</span>
        </button>
        <button
          type="button"
          class="quiet"
          title="Wireframe"
          aria-pressed={wireframe}
          onClick={() => props.onWireframe(!wireframe)}
        >
          <Icon name="wireframe" /> <span>Wireframe</span>
        </button>
        {onNodes && (
          <button
            type="button"
            class="quiet"
            title="Nodes"
            aria-pressed={showsNodes}
            onClick={() => onNodes(!showsNodes)}
          >
            <Icon name="nodes" /> <span>Nodes</span>
          </button>
        )}
      </div>
    </div>
  );
}
