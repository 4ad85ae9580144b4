import { expect, test } from "vitest";
import { fitKinetics, fitPrecipitator } from "../src";

test("moments that do not close are searched by quadrature, and the result is that of auto", async () => {
  // With a constant kernel, m0 = 1 / (1 + kernel t / 2) in either coordinate.
  const t = [1, 2, 4];
  const model = ({ kernel }) => ({
    coordinate: "length",
    initial: { normal: { mean: 1, sd: 0.1 } },
    aggregation: kernel,
  });
  const observations = [{ quantity: "m0", t, measured: t.map((time) => 1 / (1 + 0.15 * time)), sd: 1 }];
  const fit = await fitKinetics(
    { parameters: [{ name: "kernel", start: 1, min: 0 }], experiments: [{ model, observations }] },
    { starts: 1 },
  );
  expect(fit.parameters[0].value).toBeCloseTo(0.3, 3);
  expect(fit.experiments[0].methods).not.toContain("qmom");
  expect(fit.experiments[0].errorEstimate).toBeLessThan(1e-3);
});

test("a formula may use the parameters, and times may repeat and come in any order", async () => {
  const model = () => ({ coordinate: "length", initial: { monodisperse: { size: 1 } }, growth: 2 });
  const observations = [{ quantity: "gain*d43", t: [3, 1, 1], measured: [21, 8, 10], sd: 1 }];
  const fit = await fitKinetics({ parameters: [{ name: "gain", start: 1 }], experiments: [{ model, observations }] });
  expect(fit.parameters[0].value).toBeCloseTo(3, 4);
});

test("bad input names its field", async () => {
  const problem = (observation) => ({
    parameters: [{ name: "G", start: 1 }],
    experiments: [
      {
        model: ({ G }) => ({ coordinate: "length", growth: G }),
        observations: [{ quantity: "m0", t: [1], measured: [1], sd: 1, ...observation }],
      },
    ],
  });
  await expect(fitKinetics(problem({ t: [-1] }))).rejects.toThrow("experiments[0].observations[0].t[0]");
  await expect(fitKinetics(problem({ quantity: "c" }))).rejects.toThrow("experiments[0].observations[0].quantity");
  expect(() => fitPrecipitator({ residenceTime: 0, sizes: [], oversize: [] })).toThrow("residenceTime");
});
