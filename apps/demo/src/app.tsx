import type { ComponentType, VNode } from "preact";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { messageOf, Notice } from "./components/notice";
import { useAsync } from "./components/use-async";
import { useRoute, type ViewProps } from "./route";

interface View {
  readonly title: string;
  /** Whether it has a link at the top of the page. */
  readonly isListed: boolean;
  load(): Promise<{ default: ComponentType<ViewProps> }>;
}

/** Each view is fetched when it is first opened. */
const VIEWS = new Map<string, View>([
  ["live", { title: "Live views", isListed: true, load: () => import("./live/index") }],
]);

function Page({ view, rest }: { view: View | undefined; rest: string }): VNode | null {
  const [crash] = useErrorBoundary();
  const { value, error } = useAsync(async () => view?.load(), [view]);
  if (value && !crash) return <value.default rest={rest} />;
  if (view && !crash && !error) return null;
  return (
    <div class="page">
      <Notice tone="error">
        {view
          ? `This view failed: ${error ?? messageOf(crash)}. Your edits are kept. Reload the page to try again.`
          : "There is no page at this address."}
      </Notice>
      <a href="#/">Go to the gallery</a>
    </div>
  );
}

export function App(): VNode {
  const { view, rest } = useRoute();
  const main = useRef<HTMLElement>(null);
  const isFirst = useRef(true);
  useEffect(() => {
    document.title = [VIEWS.get(view)?.title, "Ostwald"].filter(Boolean).join(" · ");
    if (!isFirst.current) main.current?.focus({ preventScroll: true });
    isFirst.current = false;
    scrollTo(0, 0);
  }, [view]);
  return (
    <>
      <button type="button" class="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <a class="brand" href="#/">
          Ostwald
        </a>
        <nav aria-label="Views">
          {[...VIEWS]
            .filter(([, { isListed }]) => isListed)
            .map(([name, { title }]) => (
              <a key={name} href={`#/${name}`} aria-current={name === view ? "page" : undefined}>
                {title}
              </a>
            ))}
        </nav>
        <p class="hint">Everything is computed in this browser. Nothing is uploaded.</p>
      </header>
      <main ref={main} tabIndex={-1}>
        <Page key={view} view={VIEWS.get(view)} rest={rest} />
      </main>
    </>
  );
}
