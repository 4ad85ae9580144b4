import type { ComponentChildren, VNode } from "preact";
import { Notice } from "../components/notice";
import type { Player } from "./running/use-player";

interface LayoutProps {
  title: string;
  about: string;
  /** The name of the bundled example that the view links to. */
  example: string;
  player: Player;
  /** Buttons beside Play. */
  actions?: Readonly<Record<string, () => void>>;
  controls: ComponentChildren;
  /** Texts by their labels. Missing until the first result. */
  readings?: Readonly<Record<string, string>>;
  picture: ComponentChildren;
  plots: ComponentChildren;
  error: string;
  warnings?: readonly string[];
  /** Whether what is shown belongs to earlier settings. */
  isStale?: boolean;
}

/** What every live view has, in the same places. */
export function Layout(props: LayoutProps): VNode {
  const { player, actions = {}, readings = {}, error, warnings = [], isStale = false } = props;
  return (
    <>
      <header class="stack">
        <h1>{props.title}</h1>
        <p class="lead">
          {props.about} <a href={`#/study/${props.example}`}>Open a study of this kind</a>.
        </p>
      </header>
      {error && <Notice tone="error">{error}</Notice>}
      <div class={error ? "live-grid failed" : "live-grid"} aria-busy={isStale}>
        <section class="card stack live-picture" aria-label="Picture">
          {props.picture}
          {isStale && <p class="live-busy">Solving…</p>}
        </section>
        <section class="card stack live-controls" aria-label="Controls">
          <div class="row">
            <button type="button" class="button primary" onClick={() => player.setPlaying(!player.isPlaying)}>
              {player.isPlaying ? "Pause" : "Play"}
            </button>
            {Object.entries(actions).map(([name, act]) => (
              <button key={name} type="button" class="button" onClick={act}>
                {name}
              </button>
            ))}
          </div>
          {props.controls}
          <dl class="live-readings">
            {Object.entries(readings).map(([label, text]) => (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{text.replace(/^-/, "−")}</dd>
              </div>
            ))}
          </dl>
          {warnings.map((warning) => (
            <Notice key={warning} tone="warning">
              {warning[0].toUpperCase() + warning.slice(1)}
            </Notice>
          ))}
        </section>
        <div class="live-plots">{props.plots}</div>
      </div>
    </>
  );
}
