import type { ComponentChildren, JSX, TargetedEvent } from "preact";
import { useEffect, useRef } from "preact/hooks";

const ICONS = {
  add: "M12 5v14M5 12h14",
  alert: "M12 4 2.5 20h19ZM12 10v4.5M12 17.3v.2",
  close: "m6 6 12 12M18 6 6 18",
  cube: "m12 3 8 4.5v9L12 21l-8-4.5v-9ZM4 7.5l8 4.5 8-4.5M12 12v9",
  download: "M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 20h14",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  left: "m14 6-6 6 6 6",
  link: "m9.5 14.5 5-5M11 7l1.5-1.5a4.2 4.2 0 0 1 6 6L17 13M13 17l-1.5 1.5a4.2 4.2 0 0 1-6-6L7 11",
  minus: "M5 12h14",
  nodes: "M3 4h7v6H3ZM14 14h7v6h-7ZM10 7c5 0-1 10 4 10",
  open: "M12 16V5M7.5 9.5 12 5l4.5 4.5M5 20h14",
  pause: "M8.5 5v14M15.5 5v14",
  play: "M7 4.5v15L19 12Z",
  queue: "M4 6h16M4 12h16M4 18h9",
  reset: "M5 5v5h5M5.3 10A7.2 7.2 0 1 1 5.6 15.5",
  up: "m6 14 6-6 6 6",
  wireframe: "M4 4h16v16H4ZM4 12h16M12 4v16M4 20 20 4",
};

export type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function IconButton(props: {
  icon: IconName;
  label: string;
  onClick: () => void;
  disabled?: boolean;
}): JSX.Element {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="quiet square" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

export function FileButton(props: { children: ComponentChildren; onFile: (file: File) => void }): JSX.Element {
  const choose = ({ currentTarget }: TargetedEvent<HTMLInputElement>): void => {
    const file = currentTarget.files?.[0];
    if (file) props.onFile(file);
    currentTarget.value = "";
  };
  return (
    <label class="button">
      <Icon name="open" />
      {props.children}
      <input type="file" class="unseen" onChange={choose} />
    </label>
  );
}

export function Menu(props: {
  icon: IconName;
  label: string;
  items: { label: string; note: string; run: () => void }[];
}): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = (): void => {
    menu.current?.removeAttribute("open");
    menu.current?.querySelector("summary")?.focus();
  };
  useEffect(() => {
    const leave = ({ target }: Event): void => {
      if (!menu.current?.contains(target as Node)) menu.current?.removeAttribute("open");
    };
    const stop = new AbortController();
    for (const type of ["pointerdown", "focusin"]) addEventListener(type, leave, { signal: stop.signal });
    return () => stop.abort();
  }, []);
  return (
    <details
      class="menu"
      ref={menu}
      onKeyDown={({ key }) => {
        if (key === "Escape") close();
      }}
    >
      <summary class="button">
        <Icon name={props.icon} />
        {props.label}
      </summary>
      <div onClick={close}>
        {props.items.map(({ label, note, run }) => (
          <button key={label} type="button" class="quiet" onClick={run}>
            {label} <small>{note}</small>
          </button>
        ))}
      </div>
    </details>
  );
}

export function Alert({ children, id }: { children: ComponentChildren; id?: string }): JSX.Element | null {
  if (!children) return null;
  return (
    <p class="alert" role="alert" id={id}>
      <Icon name="alert" />
      <span>{children}</span>
    </p>
  );
}

/** A whole view that has nothing to show: it is loading, or says why not. */
export function Placeholder({ error }: { error?: string | undefined }): JSX.Element {
  return (
    <main class="placeholder" aria-busy={!error}>
      <Alert>{error}</Alert>
      {error ? <a href="#/">Back to the gallery</a> : <p class="muted late">Loading…</p>}
    </main>
  );
}
