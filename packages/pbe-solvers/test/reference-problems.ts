// The published test problems. Their answers are in reference/.

const exponentialInVolume = (v0 = 1) => ({ density: `3*x^2/${v0}*exp(-x^3/${v0})` });
const inLength = (times, processes, v0 = 1) => ({
  coordinate: "length",
  initial: exponentialInVolume(v0),
  ...processes,
  time: { end: times.at(-1), outputs: times },
});

/** Qamar 2011, problem 1, in kg, m and min. `lag` is the dead time of the fines loop; without one there is no loop. */
function qamarBatch(alpha, lag?) {
  const w = "(m/(m + 0.8017))";
  const s = `max(${w}/0.090681 - 1, 0)`;
  const growth = `1.37e-5*${s}^0.73*(1 + ${alpha}*x)`;
  const removal = "0.02*0.6*exp(-(x/0.000767764418633)^2)";
  const outflow = `1000*${w}*2e-5`;
  const fines = `36.25*integral(x^3*${removal})`;
  const loop = `delayed(${outflow}, ${lag}) + if(t < ${lag}, 0, delayed(${fines}, ${lag})) - ${outflow}`;
  return {
    coordinate: "length",
    initial: { normal: { mean: 0.0014, sd: 0.00032 }, scale: { m3: 0.0025 / 36.25 } },
    growth,
    nucleation: { rate: `3.42e7*${s}^2.35*m3` },
    removal: lag === undefined ? 0 : removal,
    states: { m: { initial: 0.09915, rate: `${lag === undefined ? 0 : loop} - 3*36.25*integral(x^2*${growth})` } },
    time: { end: 800, outputs: [300, 800] },
  };
}

const qamarPulse = {
  coordinate: "length",
  initial: { density: "if(x > 2, 0, if(abs(x - 0.5) <= 0.1, 100, 0.01))" },
  growth: 1,
  nucleation: { rate: "100 + 1e6*exp(-1e4*(t - 0.215)^2)" },
  time: { end: 0.5, outputs: [0.5] },
};

const groschFines = (sd, times) => ({
  coordinate: "length",
  initial: { normal: { number: 1e9, mean: 4e-4, sd } },
  removal: "10*(1 - tanh(20*(x - 4e-4)/4e-4))/2",
  time: { end: times.at(-1), outputs: times },
});

const growthWithAggregation = (number, end) => ({
  coordinate: "volume",
  initial: { density: `${number}*exp(-x)` },
  growth: 1,
  aggregation: 1,
  time: { end, outputs: [end] },
});

export const referenceProblems = {
  "kariwala-1": inLength([10, 100], { growth: "0.01/x" }),
  "kariwala-2": inLength([1, 2, 10], { breakage: { rate: "x^3" } }),
  "qamar-1-closed-alpha0": qamarBatch(0),
  "qamar-1-closed-alpha200": qamarBatch(200),
  "qamar-1-fines-alpha0": qamarBatch(0, 0),
  "qamar-1-fines-alpha200": qamarBatch(200, 0),
  "qamar-1-delay-alpha0": qamarBatch(0, 12),
  "qamar-1-delay-alpha200": qamarBatch(200, 12),
  "qamar-2-constant": inLength([10, 100], { aggregation: 1 }),
  "qamar-2-sum": inLength([10, 100], { aggregation: "0.01*(x^3 + y^3)" }),
  "qamar-2-product": inLength([10, 30], { aggregation: "0.01*x^3*y^3" }),
  "qamar-3": inLength([10, 100], { breakage: { rate: "0.01*x^3" } }),
  "qamar-4": inLength([10, 50, 100], { aggregation: 1, breakage: { rate: "x^3" } }, 0.001),
  "qamar-5-growth-only": qamarPulse,
  "qamar-5": { ...qamarPulse, aggregation: 1.5e-5, breakage: { rate: "x^6" } },
  "grosch-fines-batch": groschFines(3e-5, [0.1, 1, 10]),
  "grosch-fines-batch-as-printed": groschFines(5e-5, [10]),
  "gunawan-example-1": growthWithAggregation(100, 0.01),
  "growth-aggregation-strong": growthWithAggregation(1, 2),
};
