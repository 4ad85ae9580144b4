import "./live.css";
import type { ComponentType, VNode } from "preact";
import { Notice } from "../components/notice";
import { useAsync } from "../components/use-async";
import type { ViewProps } from "../route";

interface LiveView {
  readonly name: string;
  readonly title: string;
  load(): Promise<{ default: ComponentType }>;
}

const VIEWS: readonly LiveView[] = [
  { name: "face", title: "Growing face", load: () => import("./face/face-view") },
  { name: "shape", title: "Crystal shape", load: () => import("./shape/shape-view") },
  { name: "freezing", title: "Freezing", load: () => import("./freezing/freezing-view") },
  { name: "reactor", title: "Reactor wave", load: () => import("./reactor/reactor-view") },
  { name: "protein", title: "Protein surface", load: () => import("./protein/protein-view") },
];

function Loaded({ view }: { view: LiveView }): VNode {
  const { value, error } = useAsync(view.load, [view]);
  if (error) return <Notice tone="error">This view did not load: {error}. Reload the page to try again.</Notice>;
  return value ? <value.default /> : <p class="waiting">Loading…</p>;
}

/** The address `#/live/NAME` gives NAME as `rest`. */
export default function LiveViews({ rest }: ViewProps): VNode {
  const view = rest ? VIEWS.find(({ name }) => name === rest) : VIEWS[0];
  return (
    <div class="page live">
      <nav class="live-tabs" aria-label="Live views">
        {VIEWS.map(({ name, title }) => (
          <a key={name} href={`#/live/${name}`} aria-current={name === view?.name ? "page" : undefined}>
            {title}
          </a>
        ))}
      </nav>
      {view ? (
        <Loaded key={view.name} view={view} />
      ) : (
        <Notice tone="error">There is no live view at this address. Choose one above.</Notice>
      )}
    </div>
  );
}
