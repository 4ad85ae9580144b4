import type { ComponentType, VNode } from "preact";
import { useEffect, useErrorBoundary, useRef, useState } from "preact/hooks";
import { messageOf, Notice } from "./components/notice";
import { useAsync } from "./components/use-async";
import { Gallery } from "./gallery/gallery";
import { useRoute, type ViewProps } from "./route";
import { STORAGE_FAILED } from "./storage/browser-store";

interface View {
  readonly title: string;
  /** Whether it has a link at the top of the page. */
  readonly isListed: boolean;
  load(): Promise<{ default: ComponentType<ViewProps> }>;
}

/** Each view but the first is fetched when it is first opened. */
const VIEWS = new Map<string, View>([
  ["", { title: "Gallery", isListed: true, load: async () => ({ default: Gallery }) }],
  ["study", { title: "Workbench", isListed: true, load: () => import("./workbench/study-page") }],
  ["guide", { title: "Guided path", isListed: true, load: () => import("./guide/guide") }],
  ["files", { title: "Your files", isListed: true, load: () => import("./files/files-page") }],
  ["live", { title: "Live views", isListed: true, load: () => import("./live/index") }],
  ["shared", { title: "A shared study", isListed: false, load: () => import("./workbench/shared-page") }],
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
  const [canStore, setCanStore] = useState(true);
  useEffect(() => addEventListener(STORAGE_FAILED, () => setCanStore(false)), []);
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
      {!canStore && (
        <Notice tone="warning">
          This browser is full, or stores nothing. Your edits may not survive a reload: download the study.
        </Notice>
      )}
      <main ref={main} tabIndex={-1}>
        <Page key={view} view={VIEWS.get(view)} rest={rest} />
      </main>
    </>
  );
}
