import type { VNode } from "preact";
import type { ViewProps } from "../route";

/** The address `#/live/NAME` gives NAME as `rest`. */
export default function LiveViews(_props: ViewProps): VNode {
  return (
    <div class="page">
      <h1>Live views</h1>
    </div>
  );
}
