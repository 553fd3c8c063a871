import type { Batch, Page, Row } from "nodemill";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { save } from "../common/files.ts";
import { type Loader, useLoad, useTitle } from "../common/load.ts";
import * as text from "../common/text.ts";
import { Icon, Placeholder } from "../common/widgets.tsx";
import { link } from "../route.ts";
import { useSession } from "../session.ts";
import {
  BatchProgress,
  CancelButton,
  outcome,
  PAGE_ROWS,
  POLL_MS,
  StateBadge,
  useGraphName,
  useListing,
} from "./parts.tsx";

function settingsOf({ inputs, frame }: Row): string {
  const settings = [...Object.entries(inputs), ...(frame === undefined ? [] : [["frame", frame] as const])];
  return settings.map(([name, value]) => `${name} ${text.value(value)}`).join(" · ");
}

export function BatchPage({ id }: { id: string }): JSX.Element {
  const { client, attempt } = useSession();
  const { state, cursor, filter, pager } = useListing();
  const load = useCallback<Loader<[Batch, Page<"rows", Row>]>>(
    (from, signal) =>
      Promise.all([from.getBatch(id, { signal }), from.listRows(id, { limit: PAGE_ROWS, state, cursor }, { signal })]),
    [id, state, cursor],
  );
  const { value: [batch, page] = [], error } = useLoad(load, POLL_MS);
  const name = useGraphName(batch?.graph);
  useTitle(`Batch ${text.shortId(id)}`);
  if (!batch || !page || error) return <Placeholder error={error} />;

  const download = (): void => attempt(async () => save(`batch-${text.shortId(id)}.zip`, await client.getArchive(id)));
  return (
    <main class="page">
      <section>
        <header>
          <h1>
            {name} <small>batch {text.shortId(id)}</small>
          </h1>
          <StateBadge work={batch} />
          <CancelButton work={batch} />
          {batch.failed > 0 && (
            <button type="button" onClick={() => attempt(() => client.retryBatch(id))}>
              Retry failed
            </button>
          )}
          <button type="button" disabled={batch.succeeded === 0} onClick={download}>
            <Icon name="download" /> Download ZIP
          </button>
        </header>
        <BatchProgress batch={batch} />
      </section>
      <section aria-labelledby="rows">
        <header>
          <h2 id="rows">Rows</h2>
          {filter}
        </header>
        {page.rows.length === 0 && <p class="empty">No row is in that state.</p>}
        <ul class="rows of-batch">
          {page.rows.map((row) => (
            <li key={row.row}>
              <a href={link("job", row.job)}>
                <b>{row.name}</b> <small>{settingsOf(row)}</small>
              </a>
              <StateBadge work={row} />
              <small class="detail">{outcome(row)}</small>
            </li>
          ))}
        </ul>
        {pager(page.next)}
      </section>
    </main>
  );
}
