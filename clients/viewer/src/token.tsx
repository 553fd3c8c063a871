import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Alert } from "./common/widgets.tsx";

export function TokenDialog(props: {
  wasRefused: boolean;
  onToken: (token: string) => void;
  /** Absent when nothing works without a token. */
  onCancel: (() => void) | undefined;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [token, setToken] = useState("");
  useEffect(() => dialog.current?.showModal(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    props.onToken(token.trim());
  };
  return (
    <dialog ref={dialog} aria-labelledby="token-title" onClose={props.onCancel ?? (() => dialog.current?.showModal())}>
      <form onSubmit={submit}>
        <h2 id="token-title">This server needs a token</h2>
        <p class="muted">Whoever runs the server can give you one. It is kept until you close this tab.</p>
        <input
          type="password"
          aria-label="Token"
          placeholder="Token"
          autocomplete="off"
          required
          pattern="\s*[!-~]+\s*"
          title="ASCII letters, digits and punctuation"
          value={token}
          onInput={(event) => setToken(event.currentTarget.value)}
        />
        <Alert>{props.wasRefused && "The server does not know that token."}</Alert>
        <footer>
          {props.onCancel && (
            <button type="button" onClick={props.onCancel}>
              Cancel
            </button>
          )}
          <button class="primary">Connect</button>
        </footer>
      </form>
    </dialog>
  );
}
