import { describe, expect, it } from "vitest";
import { createShapeStepper, faceGrowth, shapeMaterial, shearCollision, simulateShape, stirring } from "../../src";
import { Substance } from "../../src/shape/material/substance";
import { aggregationRates } from "../../src/shape/model/lognormal";
import { Collisions } from "../../src/shape/stirring/collisions";
import { expectClose, fitted, ibuprofen, kelvin, lysozyme, reference } from "./support";

/** Bricks that grow at constant rates, in a solution too rich to notice. */
const bricks = (rest = {}, material = {}) => ({
  material: {
    faces: [
      { name: "a", growth: 3e-8 },
      { name: "b", growth: 1e-8 },
      { name: "c", growth: 2e-8 },
    ],
    volume: "ha * hb * hc",
    density: 1000,
    measure: "kg/m3",
    solubility: 1,
    supersaturation: "log",
    ...material,
  },
  vessel: { volume: 1e-3, concentration: 100, temperature: 300, jacketTimeConstant: 100 },
  time: { end: 1000 },
  ...rest,
});

describe("stirring and collisions", () => {
  const { expected } = reference["stirring-and-kernel"];

  it("gives the dissipation, the shear rate and the Kolmogorov scales", () => {
    const impeller = {
      diameter: 0.06,
      bladeHeight: 0.04,
      blades: 3,
      bladeAngle: 40,
      tankDiameter: 0.12,
      fillHeight: 0.12,
    };
    expectClose(
      stirring({ power: 0.03, kinematicViscosity: 2.3e-6, impeller }).dissipationRatio,
      expected.eps_ratio,
      1e-5,
    );
    const turbulence = stirring({ power: 2.16, kinematicViscosity: 2.3e-6 });
    expectClose(turbulence.shearRate, expected.shear_per_s, 1e-5);
    expectClose(turbulence.kolmogorovLength, expected.eta_um * 1e-6, 1e-5);
    expectClose(turbulence.kolmogorovTime, expected.time_s, 1e-5);
  });

  it("gives the kernel and the efficiency", () => {
    const { efficiency, kernel } = shearCollision({ shearRate: 970 }, 10e-6 ** 3, 20e-6 ** 3);
    expectClose(efficiency, expected.efficiency, 1e-5);
    expectClose(kernel / efficiency, expected.beta_m3_per_s, 1e-5);
  });
});

describe("the presets", () => {
  it.each(reference["lysozyme-nucleation-counts"].expected)("nucleate $count crystals", (row) => {
    // Crystals that do not grow leave the concentration as it is.
    const material = { ...shapeMaterial("lysozyme"), faces: ["110", "101"].map((name) => ({ name, growth: 0 })) };
    const vessel = {
      volume: row.litres / 1000,
      concentration: row.c,
      temperature: kelvin(row.T_C),
      jacketTimeConstant: 0,
    };
    const { final } = simulateShape({ material, vessel, time: { end: row.seconds, sample: 100 } });
    expectClose(final.nucleated, row.count, 1e-5);
  });

  it("give the volume and the growth dispersion of ibuprofen", () => {
    const { expected } = reference["ibuprofen-volume-and-dispersion"];
    // The case has a tip of 88 degrees, and the preset one of 88.1684.
    const prism = (q) => (4 * 100 * (300 - 100 * Math.cos(q)) * (100 / 6)) / Math.sin(q);
    expectClose(prism((44 * Math.PI) / 180), expected.volume_um3, 1e-5);
    const { geometry } = new Substance(shapeMaterial("ibuprofen"));
    expectClose(geometry.volume(Float64Array.of(150, 100)), prism((44.0842 * Math.PI) / 180), 1e-12);

    const vessel = {
      solvent: 0.3,
      concentration: 2 * (0.497 + 0.001026 * 400),
      temperature: kelvin(20),
      jacketTimeConstant: 0,
    };
    const seeds = { count: 1, sizes: [1e-12, 1e-12] };
    const { crystals } = simulateShape(ibuprofen(undefined, { vessel, seeds, time: { end: 100 } }));
    const variation = (sizes) => {
      const mean = sizes.reduce((sum, size) => sum + size) / sizes.length;
      return Math.sqrt(sizes.reduce((sum, size) => sum + (size / mean - 1) ** 2, 0) / sizes.length);
    };
    expectClose(variation(crystals.sizes[0]), expected.cv011, 1e-5);
    expectClose(variation(crystals.sizes[1]), expected.cv001, 1e-5);
  });

  it("have tables within 1% of the stated fit, where that holds", () => {
    const [table, stated] = [faceGrowth("lysozyme"), faceGrowth(fitted("lysozyme"))];
    let compared = 0;
    for (let celsius = 4; celsius <= 25; celsius += 0.7) {
      for (let c = 25; c <= 50; c += 2.5) {
        const T = kelvin(celsius);
        const S = c / (2.88e-4 * celsius ** 3 - 1.65e-3 * celsius ** 2 + 0.04619 * celsius + 0.6008);
        for (const [f, u] of [Math.exp(623.06 / T) / S, (2 * Math.exp(317.36 / T)) / S].entries()) {
          if (u < 0.05 || u > 0.85) continue;
          expectClose(table(T, c)[f], stated(T, c)[f], 0.01);
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(500);
  });
});

describe("the plant", () => {
  it("gives the closed form of steady nucleation and growth on three faces", () => {
    const { final, distributions, balanceError } = simulateShape(bricks({}, { nucleation: 1e8 }));
    expectClose(final.count, 1e8, 1e-12);
    for (const [f, largest] of [30e-6, 10e-6, 20e-6].entries()) expectClose(final.meanSizes[f], largest / 2, 1e-3);
    expectClose(final.meanAspect, 3, 1e-5);
    expectClose(100 - final.c, (1000 * 1e11 * 6e-15) / 4, 2e-3);
    expectClose(distributions.size.p90, 27e-6, 3e-3);
    expectClose(distributions.size.span, 1.6, 0.01);
    expectClose(
      distributions.size.count.reduce((a, b) => a + b),
      1e8,
      1e-12,
    );
    expect(balanceError).toBeLessThan(1e-12);
  });

  it("follows the jacket with its lag, and warms by the heat of crystallization", () => {
    const seeds = { count: 1e9, sizes: [1e-5, 1e-5, 1e-5] };
    const lagging = simulateShape(
      bricks({
        seeds,
        controller: {
          name: "schedule",
          jacket: [
            [0, 300],
            [1000, 290],
          ],
        },
      }),
    );
    expectClose(lagging.final.T, 290 + 1 - Math.exp(-10), 1e-7);
    const vessel = { ...bricks().vessel, jacketTimeConstant: 1e12 };
    const { final } = simulateShape(bricks({ seeds, vessel }, { heatOfCrystallization: 2e5, heatCapacity: 4e6 }));
    expectClose(final.c, 100 - 1e15 * (40 * 20 * 30 - 1000) * 1e-18, 1e-9);
    expectClose(final.T - 300, (100 - final.c) / 20, 1e-6);
  });

  it("stops growing at saturation, and says so", () => {
    const faces = ["a", "b", "c"].map((name) => ({ name, growth: "1e-6 * (S - 1)" }));
    const { final } = simulateShape(
      bricks({ seeds: { count: 1e10, sizes: [1e-5, 1e-5, 1e-5] } }, { faces, solubility: 50 }),
    );
    expectClose(final.c, 50, 1e-4);
    const lean = simulateShape(bricks({ seeds: { count: 1e6, sizes: [1e-5, 2e-5, 1e-5] } }, { solubility: 200 }));
    expect(lean.final.meanSizes).toEqual([1e-5, 2e-5, 1e-5]);
    expect(lean.warnings.map(({ code }) => code)).toEqual(["growth-stalled"]);
  });

  it("has no means without crystals", () => {
    const result = simulateShape(bricks({}, { nucleation: 1e8, solubility: 200 }), { momentModel: true });
    expect(result).toMatchObject({
      final: { count: 0, meanAspect: null },
      distributions: null,
      warnings: [{ code: "no-crystals" }],
    });
    expect(result.momentModel.meanAspect.at(-1)).toBeNull();
  });

  it("keeps the shape of the larger crystal, and the volume of both", () => {
    const faces = [
      { name: "a", growth: 2e-11 },
      { name: "b", growth: 1e-11 },
    ];
    const seeds = { count: 1e6, sizes: [2e-5, 8e-5] };
    const aggregation = { shearRate: 1000, efficiency: 1, cutoff: 3e-5 };
    const result = simulateShape(bricks({ seeds, aggregation }, { faces, volume: "ha^2 * hb", nucleation: 1e7 }));
    const { count, sizes } = result.crystals;
    expect(result.final.count).toBeLessThan(0.7 * (1e6 + 1e7));
    for (const [i, size] of sizes[0].entries()) {
      if (count[i] > 1) expectClose(size / sizes[1][i], size > 1e-5 ? 0.25 : 2, size > 1e-9 ? 0.01 : 0.1);
    }
    expect(result.balanceError).toBeLessThan(1e-12);
  });

  it("starts to lose equal seeds at the rate of their kernel", () => {
    const seeds = { count: 1e6, sizes: [1e-5, 1e-5, 1e-5] };
    const batch = bricks({ seeds, aggregation: { shearRate: 100, efficiency: 0.01 } }, { solubility: 200 });
    const halfRate = (0.01 * 1.29 * 100 * 8e-15 * 1e9) / 2;
    // For sums of few seeds, the kernel is close to one that adds their volumes, whose count decays exponentially.
    expectClose(-Math.log(simulateShape(batch).final.count / 1e6), halfRate * 1000, 1e-3);
  });

  it("gives the same result step by step, and an error estimate that does not flatter", () => {
    const batch = lysozyme(18, { time: { end: 3000 }, noise: { solution: 0.01 } });
    const whole = simulateShape(batch, { resolution: 0.4, verify: true });
    const stepper = createShapeStepper(batch, { resolution: 0.4 });
    expect(stepper.advanceTo(1000).t).toBeGreaterThanOrEqual(1000);
    stepper.advanceTo(3000);
    expect(stepper.done).toBe(true);
    expect(stepper.result().final).toEqual(whole.final);
    expectClose(whole.final.count, simulateShape(batch, { resolution: 1.5 }).final.count, 2 * whole.errorEstimate);
  });
});

describe("the lognormal moment model", () => {
  it("has the aggregation rates of the reference case", () => {
    const { expected } = reference["lognormal-aggregation-moments"];
    const collisions = new Collisions({ shearRate: 970, efficiency: 0.02 });
    const [lost, widened] = aggregationRates(collisions, 200e6, expected.M1, expected.M2 * 1e-6);
    expectClose(lost, expected.dM0_dt * 1e6, 1e-5);
    expectClose(widened, expected.dM2_dt * 1e-6, 1e-5);
  });

  it("follows the plant within 1% while the volumes are lognormal", () => {
    const seeds = { count: 1e7, sizes: [2e-5, 2e-5], geometricSd: 1.2 };
    const batch = lysozyme(20, { seeds, nucleation: false, time: { end: 300 } });
    const { final, momentModel } = simulateShape(batch, { momentModel: true });
    expect(final.count).toBeLessThan(0.8e7);
    for (const key of ["count", "meanVolume", "meanAspect"]) expectClose(momentModel[key].at(-1), final[key], 0.01);
    expectClose(47 - momentModel.c.at(-1), 47 - final.c, 0.01);
  });

  it("follows the shape of a nucleating batch within 1%", () => {
    const batch = lysozyme(15, { controller: { name: "one-step-mpc", aspectRatio: 0.85 } });
    const { final, momentModel } = simulateShape(batch, { momentModel: true, resolution: 0.5 });
    expectClose(momentModel.meanAspect.at(-1), final.meanAspect, 0.01);
    expectClose(momentModel.T.at(-1), final.T, 0, 0.02);
  });
});
