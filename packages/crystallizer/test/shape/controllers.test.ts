import { describe, expect, it } from "vitest";
import { simulateShape } from "../../src";
import { expectClose, ibuprofen, kelvin, lysozyme, reference } from "./support";

const QUICK = { resolution: 0.5 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const mpc = (celsius, aspectRatio, rest = {}) =>
  lysozyme(celsius, { controller: { name: "mpc", aspectRatio }, ...rest });

function expectWithinLimits(history, [lowest, highest]) {
  for (const [row, { t, jacket }] of history.entries()) {
    expect(jacket).toBeGreaterThanOrEqual(kelvin(lowest) - 1e-9);
    expect(jacket).toBeLessThanOrEqual(kelvin(highest) + 1e-9);
    const before = history[row - 1] ?? history[0];
    expect(Math.abs(jacket - before.jacket)).toBeLessThanOrEqual(Math.ceil(t - before.t) / 30 + 1e-6);
  }
}

describe("mpc", () => {
  it("reaches 0.85 from 13 degC on the project's tables, through noise and within the limits", () => {
    const result = simulateShape(mpc(13, 0.85, { material: "lysozyme", noise: { measurement: 0.01 } }), QUICK);
    expect(result).toMatchObject({ status: "completed", warnings: [] });
    expectClose(result.final.meanAspect, 0.85, 0, 0.002);
    expectWithinLimits(result.history, [4, 25]);
  });

  it("says that 1.11 is out of reach, and comes as near as the peak allows", () => {
    const result = simulateShape(mpc(13, 1.11, { material: "lysozyme" }), QUICK);
    expect(result.status).toBe("unreachable");
    expect(result.warnings[0].message).toMatch(/1\.11 is out of reach.*G110\/G101 runs from/);
    expectClose(result.final.meanAspect, 1.106, 0, 0.002);
  });

  it("makes up for the shape of seeds", () => {
    const seeded = { seeds: { count: 1e5, sizes: [2e-5, 2.5e-5] }, nucleation: false, aggregation: undefined };
    const result = simulateShape(mpc(20, 0.95, { ...seeded, time: { end: 10000 } }));
    expectClose(result.final.meanAspect, 0.95, 0, 0.001);
    expect(result.final.growthRatio).toBeGreaterThan(1);
  });

  // The solution is spent halfway through, and the jacket then rests at its limit. The batches that aim lower and higher
  // show that the set-point between them is within reach.
  it("does not call a set-point unreachable in a large, slow vessel that it only just misses", () => {
    const material = {
      faces: [
        { name: "a", growth: "2e-7 * sigma^1.5" },
        { name: "b", growth: "5e-8 * sigma" },
      ],
      volume: "ha * hb^2",
      density: 1300,
      measure: "kg/kg",
      solubility: "0.05 * exp(0.035 * TC)",
      supersaturation: "relative",
      nucleation: "1e5 * sigma^3",
      heatOfCrystallization: 2e5,
      heatCapacity: 4000,
    };
    const batch = {
      material,
      vessel: { solvent: 8000, concentration: 0.25, temperature: kelvin(42), jacketTimeConstant: 1800 },
      seeds: { count: 1e11, sizes: [8e-5, 4e-5], geometricSd: 1.4 },
      limits: { jacket: [kelvin(5), kelvin(60)], jacketRate: 0.5 / 60 },
      time: { end: 8 * 3600 },
    };
    for (const aspectRatio of [1.3, 1.6, 1.9]) {
      const { status, final } = simulateShape({ ...batch, controller: { name: "mpc", aspectRatio } }, QUICK);
      expect(status).toBe("completed");
      expectClose(final.meanAspect, aspectRatio, 0.005);
    }
  });

  it.each(["the stated fit", "the project's tables"])("is as quick and narrow as riding the limit, on %s", (growth) => {
    const { expected, tolerance } = reference["ibuprofen-ride-limit-20"];
    const material = growth === "the stated fit" ? {} : { material: "ibuprofen" };
    const time = { end: 1000, meanVolume: 3.375e-12, outputs: Array.from({ length: 400 }, (_, t) => t) };
    const { status, final, distributions, history, warnings } = simulateShape(
      ibuprofen({ name: "mpc" }, { ...material, time }),
    );
    const { volume } = distributions;
    expect([status, warnings]).toEqual(["stopped", []]);
    expect(final.t).toBeLessThanOrEqual(expected.batch_time_s + tolerance.batch_time_s);
    expect(volume.sd / volume.mean).toBeLessThanOrEqual(expected.cv_volume + tolerance.cv_volume);
    expect(volume.span).toBeLessThanOrEqual(expected.span_volume + tolerance.span_volume);
    expect(Math.max(...history.map(({ sigma }) => sigma))).toBeLessThan(1.303);
    expectWithinLimits(history, [10, 40]);
  });
});

it("one-step-mpc warms toward 0.85 from 14 degC, just past the peak of the project's tables", () => {
  const controller = { name: "one-step-mpc", aspectRatio: 0.85 };
  const batch = lysozyme(14, { material: "lysozyme", controller, aggregation: undefined, time: { end: 1500 } });
  expect(simulateShape(batch, QUICK).final.T).toBeGreaterThan(kelvin(23));
});

describe("a single crystal at 7.8 mg/mL", () => {
  const { expected, tolerance } = reference["lysozyme-single-crystal-ramp"];
  const run = (celsius, controller) =>
    simulateShape({
      material: "lysozyme-dilute",
      vessel: { volume: 1e-3, concentration: 7.8, temperature: kelvin(celsius), jacketTimeConstant: 0 },
      seeds: { count: 1, sizes: [1e-12, 1e-12] },
      controller,
      time: { end: 3000 },
    });
  const single = (celsius, controller) => run(celsius, controller).final;

  it.each(expected)("grows to the reference lengths on a ramp to $T_end degC", ({ T_end, h110_um, h101_um }) => {
    const jacket = [
      [0, kelvin(15)],
      [30 * Math.abs(T_end - 15), kelvin(T_end)],
    ];
    const { meanSizes } = single(15, { name: "schedule", jacket });
    for (const [f, size] of [h110_um, h101_um].entries()) expectClose(meanSizes[f], size * 1e-6, tolerance[T_end]);
  });

  // The ratio peaks near 16 degC, and this controller stays on the side on which it starts.
  it.each([{}, { interval: 30, horizon: 4 }])("is held at its ratio by ratio-mpc with %o", (lookahead) => {
    const warm = single(17, { name: "ratio-mpc", aspectRatio: 0.67, ...lookahead });
    expectClose(warm.T, kelvin(24.76), 0, 0.05);
    expectClose(warm.growthRatio, 0.67, 1e-3);
    const cold = single(13, { name: "ratio-mpc", aspectRatio: 1.19, ...lookahead });
    expect(cold.T).toBeLessThan(kelvin(7));
    expectClose(cold.growthRatio, 1.19, 1e-3);
  });

  it("is told where its set-point lies, if ratio-mpc slides down the wrong side of the peak", () => {
    const { warnings } = run(15, { name: "ratio-mpc", aspectRatio: 0.67 });
    expect(warnings.at(-1)).toEqual({ code: "local-optimum", message: expect.stringContaining("lies at 297.9 K") });
    expect(codes(run(15, { name: "ratio-mpc", aspectRatio: 0.4 }))).not.toContain("local-optimum");
  });
});

describe("limited-mpc, in 1 L at 45 mg/mL", () => {
  const limited = (settings) => {
    const vessel = { volume: 1e-3, concentration: 45, temperature: kelvin(15), jacketTimeConstant: 0 };
    const controller = { name: "limited-mpc", aspectRatio: 1.1, ...settings };
    const result = simulateShape(lysozyme(15, { vessel, controller, aggregation: undefined, time: { end: 4000 } }));
    return { ...result, late: result.final.nucleated - result.history[50].nucleated };
  };

  it("reports the printed limit of 500 as infeasible", () => {
    const { status, warnings, late } = limited({ nucleationLimit: 500 });
    expect(status).toBe("infeasible");
    expect(warnings[0].message).toMatch(/limit of 500 .* infeasible: even the best temperature .* gives 41\d\d/);
    expectClose(late, reference["lysozyme-nucleation-counts"].expected[2].count, 0.01);
  });

  it("counts the second half alone, even if a move spans half time", () => {
    const { status, late } = limited({ nucleationLimit: 5000, interval: 900 });
    expect(late).toBeLessThan(5000);
    expect(status).toBe("completed");
    const { warnings } = limited({ nucleationLimit: 500, interval: 900 });
    expect(warnings[0].message).toMatch(/gives 41\d\d\. 41\d\d formed/);
  });

  it("uses a limit of 10,000 without passing it", () => {
    const { status, late } = limited({ nucleationLimit: 1e4 });
    expect(status).toBe("completed");
    expectClose(late, 9950, 0, 50);
  });

  it("grows faster while the crystals are below their least size", () => {
    const [free, pressed] = [undefined, [2e-5, 2e-5]].map((minimumSizes) => limited({ minimumSizes }));
    expect(pressed.history[25].meanSizes[0]).toBeGreaterThan(1.2 * free.history[25].meanSizes[0]);
  });
});

describe("other policies", () => {
  const short = (rest) => lysozyme(20, { aggregation: undefined, time: { end: 1000 }, ...rest });

  it("follows a schedule as given, and warns where it breaks the limits", () => {
    const jacket = [
      [0, kelvin(21)],
      [100, kelvin(21)],
      [100, kelvin(30)],
    ];
    const result = simulateShape(short({ controller: { name: "schedule", jacket } }));
    expect(result.history[0].jacket).toBe(kelvin(21));
    expectClose(result.final.T, kelvin(30) - (9 + Math.exp(-100 / 172.96)) * Math.exp(-900 / 172.96), 1e-6);
    expect(codes(result).slice(0, 2)).toEqual(["outside-limits", "outside-limits"]);
  });

  it("moves the jacket toward a function's wish within the limits, and shows it seeded noise", () => {
    const run = (seed, noise) => {
      const seen = [];
      const controller = ({ c }) => {
        seen.push(c);
        return kelvin(-10);
      };
      return { ...simulateShape(short({ controller, noise }), { seed }), seen };
    };
    const [first, again, other] = [1, 1, 2].map((seed) => run(seed, { measurement: 0.02 }));
    expectWithinLimits(first.history, [4, 25]);
    expect(first.final.jacket).toBe(kelvin(4));
    expectClose(Math.sqrt(first.seen.reduce((sum, c) => sum + (c / 47 - 1) ** 2, 0) / 1000), 0.02, 0.1);
    expect(again.seen).toEqual(first.seen);
    expect(other.seen).not.toEqual(first.seen);
    expect(other.final).toEqual(first.final);
    expect(run(1, { solution: 0.02 }).final.count).not.toBe(first.final.count);
  });

  it("warns where the batch leaves the limits on sigma, or the range of a preset", () => {
    expect(codes(simulateShape(short({ limits: { supersaturation: [2.8, 3.5] } })))).toEqual(["outside-limits"]);
    expect(codes(simulateShape(short({ limits: { supersaturation: [2.5, 3.5] } })))).toEqual([]);
    const vessel = { ...short().vessel, concentration: 250 };
    expect(codes(simulateShape(short({ material: "lysozyme", vessel })))).toEqual(["outside-material-range"]);
  });

  it("warns of a sigma that the jacket cannot hold, and of a volume not reached", () => {
    expect(
      codes(simulateShape(short({ controller: { name: "constant-supersaturation", supersaturation: 1 } }))),
    ).toEqual(["set-point-missed"]);
    expect(codes(simulateShape(ibuprofen(undefined, { time: { end: 100, meanVolume: 3.375e-12 } })))).toEqual([
      "volume-not-reached",
    ]);
  });
});

it("mpc reaches a set-point that lies between its first guess and the best that a depleting batch allows", () => {
  const end = (aspectRatio) =>
    simulateShape({
      material: "lysozyme-dilute",
      vessel: { volume: 1e-3, concentration: 7.8, temperature: 288.15, jacketTimeConstant: 173 },
      seeds: { count: 2e8, sizes: [2e-6, 2e-6] },
      controller: { name: "mpc", aspectRatio },
      time: { end: 14400, sample: 10 },
    }).history.at(-1).meanAspect;
  expect(end(1.3)).toBeGreaterThan(1.14);
  expect(end(1.14)).toBeCloseTo(1.14, 2);
});
