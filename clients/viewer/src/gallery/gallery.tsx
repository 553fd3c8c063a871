import type { Example, ListEntry } from "nodemill";
import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import { type Loader, useLoad, useTitle } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Alert, Placeholder } from "../common/widgets.tsx";
import { useSession } from "../session.ts";
import { Card } from "./card.tsx";
import { SHOWPIECES } from "./showpieces.ts";

const PAGE = 48;

const loadExamples: Loader<Example[]> = (client, signal) => client.listExamples({ signal });

function ExampleCards({ examples }: { examples: Example[] }): JSX.Element {
  return (
    <>
      {examples.map(({ id, name, title, description }) => (
        <Card key={name} id={id} example={name} title={title} note={description} />
      ))}
    </>
  );
}

function StoredGraphs({ examples }: { examples: Example[] }): JSX.Element {
  const [pages, setPages] = useState(1);
  const load = useCallback<Loader<{ graphs: ListEntry[]; hasMore: boolean }>>(
    async (client, signal) => {
      const graphs: ListEntry[] = [];
      let cursor: string | undefined;
      do {
        const page = await client.listGraphs({ limit: PAGE, cursor }, { signal });
        // Opening an example stores it, and it has a card already.
        graphs.push(...page.graphs.filter(({ id }) => !examples.some((example) => example.id === id)));
        cursor = page.next ?? undefined;
      } while (cursor && graphs.length < pages * PAGE);
      return { graphs, hasMore: cursor !== undefined };
    },
    [pages, examples],
  );
  const { value, error } = useLoad(load);
  return (
    <section aria-labelledby="stored">
      <h2 id="stored">Stored graphs</h2>
      <Alert>{error}</Alert>
      {value?.graphs.length === 0 && (
        <p class="empty">Drop a graph or a request anywhere on this page, or press Publish in Blender.</p>
      )}
      <div class="cards">
        {value?.graphs.map(({ id, name = "Graph", created_at }) => (
          <Card key={id} id={id} title={name} note={`${text.shortId(id)} · ${text.ago(created_at)}`} />
        ))}
      </div>
      {value?.hasMore && (
        <button type="button" onClick={() => setPages(pages + 1)}>
          Show more
        </button>
      )}
    </section>
  );
}

export function Gallery(): JSX.Element {
  const { caller } = useSession();
  const { value: examples, error } = useLoad(loadExamples);
  useTitle(undefined);
  if (caller?.role === "evaluate")
    return (
      <main class="placeholder">
        <p class="muted">This token can only evaluate stored graphs. Follow a link to one, or change the token.</p>
      </main>
    );
  if (!examples) return <Placeholder error={error} />;
  return (
    <main class="page">
      <section>
        <h1>Pick a graph, and move a slider</h1>
        <p class="muted lead">This server evaluates each of them as you drag.</p>
        <div class="cards large">
          <ExampleCards examples={SHOWPIECES.flatMap((wanted) => examples.filter(({ name }) => name === wanted))} />
        </div>
      </section>
      <StoredGraphs examples={examples} />
      <section aria-labelledby="more">
        <h2 id="more">More examples</h2>
        <div class="cards">
          <ExampleCards examples={examples.filter(({ name }) => !SHOWPIECES.includes(name))} />
        </div>
      </section>
    </main>
  );
}
