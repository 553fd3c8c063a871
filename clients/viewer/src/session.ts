// What every view shares: the client, and how things stand between the page and the server.
import { type Caller, Nodemill, NodemillError } from "nodemill";
import { isDisconnection } from "nodemill/errors";
import { createContext } from "preact";
import { useCallback, useContext, useEffect, useMemo, useState } from "preact/hooks";

export interface Session {
  client: Nodemill;
  caller: Caller | undefined;
  /** Rises when a server that was gone is back, so that views load again. */
  epoch: number;
  /** Deals with a lost server or a refused token, and says whether it was one of those. */
  absorb: (error: unknown) => boolean;
  notify: (message: string) => void;
  /** Runs what a button does, and shows its failure. */
  attempt: (action: () => Promise<unknown>) => void;
}

export interface Connection {
  session: Session;
  standing: "connecting" | "connected" | "gone" | "unauthorized";
  hasToken: boolean;
  setToken: (token: string) => void;
}

const TOKEN_KEY = "nodemill.token";
const SILENCE_MS = 20_000;
const HEARTBEAT_MS = { connecting: undefined, connected: 5000, gone: 1000, unauthorized: undefined };

// The page may be served under a proxy's prefix.
export const SERVER = new URL(".", location.href).href;

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("There is no session around this view.");
  return session;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function useConnection(show: (message: string, isError: boolean) => void): Connection {
  const [client, setClient] = useState(() => connect(sessionStorage.getItem(TOKEN_KEY) ?? ""));
  const [{ standing, epoch }, setState] = useState({ standing: "connecting" as Connection["standing"], epoch: 0 });
  const [caller, setCaller] = useState<Caller>();

  const absorb = useCallback((error: unknown) => {
    if (!(error instanceof NodemillError)) return false;
    const isGone = isDisconnection(error) || error.code === "shutting_down";
    if (!isGone && error.code !== "unauthorized") return false;
    setState((state) => ({ ...state, standing: isGone ? "gone" : "unauthorized" }));
    return true;
  }, []);

  useEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    const checkSoon = (): void => {
      const delay = HEARTBEAT_MS[standing];
      clearTimeout(timer);
      if (delay && !stop.signal.aborted) timer = setTimeout(() => (document.hidden ? checkSoon() : check()), delay);
    };
    const connected = (): void => setState((state) => ({ standing: "connected", epoch: state.epoch + 1 }));
    const check = (): void => {
      // A server that drops off the network refuses nothing, and a browser would wait minutes for it.
      timer = setTimeout(() => setState((state) => ({ ...state, standing: "gone" })), SILENCE_MS);
      client
        .getCaller({ signal: stop.signal })
        .then(
          (found) => {
            setCaller((known) => (known?.name === found.name && known.role === found.role ? known : found));
            if (standing !== "connected") connected();
          },
          (error: unknown) => {
            if (stop.signal.aborted || absorb(error) || standing !== "connecting") return;
            show(messageOf(error), true);
            connected();
          },
        )
        .finally(checkSoon);
    };
    if (standing === "connecting") check();
    else checkSoon();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [client, standing, absorb, show]);

  const session = useMemo<Session>(
    () => ({
      client,
      caller,
      epoch,
      absorb,
      notify: (message) => show(message, false),
      attempt: (action) =>
        void action().catch((error: unknown) => {
          if (!absorb(error)) show(messageOf(error), true);
        }),
    }),
    [client, caller, epoch, absorb, show],
  );

  const setToken = (token: string): void => {
    setClient(connect(token));
    sessionStorage.setItem(TOKEN_KEY, token);
    setCaller(undefined);
    setState({ standing: "connecting", epoch });
  };
  return { session, standing, hasToken: Boolean(sessionStorage.getItem(TOKEN_KEY)), setToken };
}

function connect(token: string): Nodemill {
  return new Nodemill(SERVER, { token, retries: 1 });
}
