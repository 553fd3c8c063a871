import type { JSX } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { type Loader, useLoad } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Icon } from "../common/widgets.tsx";
import { link } from "../route.ts";
import { loadPreview, type Preview } from "./previews.ts";

const MOST_ITEMS = 12;

function Picture({ picture }: { picture: ImageBitmap }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => canvas.current?.getContext("2d")?.drawImage(picture, 0, 0), [picture]);
  return <canvas ref={canvas} width={picture.width} height={picture.height} />;
}

function Look({ preview }: { preview: Preview | undefined }): JSX.Element {
  if (preview && "picture" in preview) return <Picture picture={preview.picture} />;
  const [name, output] = Object.entries(preview?.outputs ?? {})[0] ?? [];
  if (name === undefined) return <Icon name="cube" />;
  const isList = Array.isArray(output);
  return (
    <p class={isList ? "list" : "single"}>
      <small>{name}</small>
      <span>
        {isList
          ? `[${text.value(output.slice(0, MOST_ITEMS))}${output.length > MOST_ITEMS ? ", …" : ""}]`
          : text.value(output)}
      </span>
    </p>
  );
}

export function Card(props: { id: string; example?: string; title: string; note: string | undefined }): JSX.Element {
  const { id, example } = props;
  const card = useRef<HTMLAnchorElement>(null);
  const [wasSeen, setSeen] = useState(false);
  useEffect(() => {
    const sight = new IntersectionObserver((entries) =>
      setSeen((was) => was || entries.some((it) => it.isIntersecting)),
    );
    if (card.current) sight.observe(card.current);
    return () => sight.disconnect();
  }, []);
  const load = useCallback<Loader<Preview | undefined>>(
    async (client, signal) => (wasSeen ? loadPreview(client, { id, example }, signal) : undefined),
    [wasSeen, id, example],
  );
  const { value: preview, error } = useLoad(load);
  return (
    <a class="card" ref={card} href={example ? link("example", example) : link("graph", id)}>
      <div class="look" aria-hidden="true" aria-busy={!preview && !error} title={error}>
        <Look preview={preview} />
      </div>
      <h3>{props.title}</h3>
      <p class="muted">{props.note}</p>
    </a>
  );
}
