import "uplot/dist/uPlot.min.css";
import "./style/tokens.css";
import "./style/base.css";
import "./style/controls.css";
import "./style/plot.css";
import "./style/results.css";
import "./style/pages.css";
import "./style/workbench.css";
import "./style/form.css";
import { render } from "preact";
import { App } from "./app";

// A file that misses its drop zone would otherwise replace the page.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}

render(<App />, document.getElementById("app") as HTMLElement);
