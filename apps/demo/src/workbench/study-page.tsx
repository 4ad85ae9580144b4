import type { VNode } from "preact";
import { Notice } from "../components/notice";
import { useAsync } from "../components/use-async";
import type { ViewProps } from "../route";
import { readText, writeText } from "../storage/browser-store";
import { isEdited, originalOf } from "../storage/drafts";
import { openSession } from "./sessions";
import { Workbench } from "./workbench";

const LAST_OPENED = "last-opened";
const FIRST = "cooling-batch";

function lastOpened(): string {
  const id = readText(LAST_OPENED) ?? FIRST;
  return originalOf(id) || isEdited(id) ? id : FIRST;
}

/** An example or a study of the user's own, by its id. Without one, the study that was open last. */
export default function StudyPage({ rest }: ViewProps): VNode | null {
  const { value } = useAsync(async () => {
    const id = rest || lastOpened();
    const session = await openSession(id);
    if (session) writeText(LAST_OPENED, id);
    return { id, session };
  }, [rest]);
  if (!value) return null;
  const { id, session } = value;
  if (session) return <Workbench key={id} id={id} session={session} original={originalOf(id)} />;
  return (
    <div class="page">
      <Notice tone="error">
        This browser holds no such study. To pass a study on, use the link that its Share button makes.
      </Notice>
      <a href="#/">Go to the gallery</a>
    </div>
  );
}
