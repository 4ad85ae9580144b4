import type { VNode } from "preact";
import { Notice } from "../components/notice";
import { useAsync } from "../components/use-async";
import type { ViewProps } from "../route";
import { addDraft } from "../storage/drafts";
import { draftIn } from "../storage/link";

/** Opens the study of a link as a new one, so that it overwrites none of the user's. It may be of any size, so it waits for Run. */
export default function SharedPage({ rest }: ViewProps): VNode | null {
  const { error } = useAsync(async () => location.replace(`#/study/${addDraft(await draftIn(rest), true)}`), [rest]);
  if (!error) return null;
  return (
    <div class="page">
      <Notice tone="error">{error} Your own studies are as you left them.</Notice>
      <a href="#/">Go to the gallery</a>
    </div>
  );
}
