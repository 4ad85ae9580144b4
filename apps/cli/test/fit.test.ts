import { expect, it } from "vitest";
import { workspace } from "./support";

it("a fit on two threads writes a study that runs from its folder, and replaces its own earlier files", () => {
  const { ostwald, list } = workspace();
  const fit = ostwald(["run", "--example", "fit-cooling", "--threads", "2", "--json", "--out", "out"]);
  const { summary, tables } = JSON.parse(fit.stdout);
  expect(summary.status).toBe("converged");
  const prediction = JSON.parse(ostwald(["run", "out/fitted.yaml", "--json"]).stdout);
  const last = tables.fitted.name.indexOf("d43") - 1;
  expect(prediction.summary.c / tables.fitted.model[last]).toBeCloseTo(1, 3);

  expect(ostwald(["run", "--example", "fit-oversize", "--out", "out", "--overwrite"]).status).toBe(0);
  expect(list("out")).not.toContain("fitted-seeds-shape.csv");
});
