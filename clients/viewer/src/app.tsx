import { isClipboardText } from "nodemill";
import type { JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";
import { openFile } from "./common/files.ts";
import { Alert, FileButton, IconButton, Placeholder } from "./common/widgets.tsx";
import { Gallery } from "./gallery/gallery.tsx";
import { BatchPage } from "./monitor/batch.tsx";
import { JobPage } from "./monitor/job.tsx";
import { Monitor } from "./monitor/monitor.tsx";
import { type Route, useRoute } from "./route.ts";
import { messageOf, SessionContext, useConnection } from "./session.ts";
import { TokenDialog } from "./token.tsx";
import { GraphPage } from "./workbench/workbench.tsx";

const NOTICE_MS = 3000;

function Page({ page, id, query }: Route): JSX.Element {
  switch (page) {
    case "":
      return <Gallery />;
    case "example":
    case "graph":
      return <GraphPage page={page} id={id} query={query} />;
    case "monitor":
      return <Monitor />;
    case "job":
      return <JobPage id={id} />;
    case "batch":
      return <BatchPage id={id} />;
    default:
      return <Placeholder error="The viewer has no such page." />;
  }
}

/** Whether a file is being dragged over the page. A control that takes files stops its own drops. */
function useDrop(onFile: (file: File) => void): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const on = (type: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void): void =>
      addEventListener(
        type,
        (event) => {
          if (event.dataTransfer?.types.includes("Files")) handle(event);
        },
        { signal: stop.signal },
      );
    on("dragover", (event) => {
      setOver(!event.defaultPrevented);
      event.preventDefault();
    });
    on("dragleave", (event) => setOver((was) => was && event.relatedTarget !== null));
    on("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (file && !event.defaultPrevented) onFile(file);
      event.preventDefault();
      setOver(false);
    });
    return () => stop.abort();
  }, [onFile]);
  return isOver;
}

/** A graph that is pasted anywhere but into a field opens like a file. */
function usePaste(onFile: (file: File) => void): void {
  useEffect(() => {
    const paste = ({ target, clipboardData }: ClipboardEvent): void => {
      if (target instanceof Element && target.matches("input, textarea")) return;
      const text = clipboardData?.getData("text/plain") ?? "";
      if (isClipboardText(text) || text.trimStart().startsWith("{")) onFile(new File([text], "Pasted text"));
    };
    addEventListener("paste", paste);
    return () => removeEventListener("paste", paste);
  }, [onFile]);
}

export function App(): JSX.Element {
  const route = useRoute();
  const [notice, setNotice] = useState<{ message: string; isError: boolean }>();
  const show = useCallback((message: string, isError: boolean) => setNotice({ message, isError }), []);
  const { session, standing, hasToken, setToken } = useConnection(show);
  const [isChangingToken, setChangingToken] = useState(false);

  const open = useCallback(
    (file: File) =>
      session.attempt(async () => {
        setNotice(undefined);
        try {
          location.hash = await openFile(session.client, file);
        } catch (cause) {
          if (!session.absorb(cause)) throw new Error(`${file.name}: ${messageOf(cause)}`, { cause });
        }
      }),
    [session],
  );
  const isDropping = useDrop(open);
  usePaste(open);

  useEffect(() => {
    const timer = notice?.isError === false ? setTimeout(() => setNotice(undefined), NOTICE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [notice]);

  const isMonitoring = ["monitor", "job", "batch"].includes(route.page);
  const mayUpload = session.caller?.role !== "evaluate";
  return (
    <SessionContext.Provider value={session}>
      <header class="top">
        <a class="brand" href="#/">
          <img src="web/icon.svg" alt="" />
          <span>nodemill</span>
        </a>
        <nav aria-label="Views">
          <a href="#/" aria-current={route.page === "" && "page"}>
            Gallery
          </a>
          {mayUpload && (
            <a href="#/monitor" aria-current={isMonitoring && "page"}>
              Monitor
            </a>
          )}
        </nav>
        {session.caller?.name && (
          <button type="button" class="quiet caller" title="Change the token" onClick={() => setChangingToken(true)}>
            {session.caller.name}
          </button>
        )}
        {mayUpload && <FileButton onFile={open}>Open</FileButton>}
      </header>
      {standing === "gone" && (
        <div class="banner">
          <Alert>The server is gone. This page keeps trying, and carries on when it is back.</Alert>
        </div>
      )}
      {session.epoch > 0 && <Page key={route.visit} {...route} />}
      {(standing === "unauthorized" || isChangingToken) && (
        <TokenDialog
          wasRefused={standing === "unauthorized" && hasToken}
          onCancel={standing === "unauthorized" ? undefined : () => setChangingToken(false)}
          onToken={(token) => {
            setToken(token);
            setChangingToken(false);
          }}
        />
      )}
      {isDropping && <div class="drop">Drop a graph or a request to open it</div>}
      <div class="notices" role="status">
        {notice && (
          <div class="notice">
            {notice.isError ? <Alert>{notice.message}</Alert> : <p>{notice.message}</p>}
            <IconButton icon="close" label="Dismiss" onClick={() => setNotice(undefined)} />
          </div>
        )}
      </div>
    </SessionContext.Provider>
  );
}
