// The oscillating crystallizer with and without control of its fines flow, as a report: the figure of docs/fines-control.md.
// Usage: npm run example:fines-control -- [REPORT.html]
import { writeFileSync } from "node:fs";
import { designFinesControl, type SteadyCrystallizer, simulate, simulateFinesControl } from "@ostwald/crystallizer";
import { type Figure, renderReport } from "@ostwald/studies";

const HOUR = 3600;
/** The bundled example `oscillating-crystallizer`, past its Hopf point. Its values stand in for no real substance. */
const VESSEL: SteadyCrystallizer = {
  vessel: { volume: 1 },
  crystal: { density: 1521.34, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 101, solubility: 100 },
  feeds: [{ flow: 0.8 / HOUR, concentration: 324.4 }],
  product: "overflow",
  finesLoop: { flow: 3.5 / HOUR, classification: "(1 - tanh(5*(x/1e-4 - 1)))/2 + (1 + tanh(7.5*(x/9e-4 - 1)))/4" },
  kinetics: {
    growth: { powerLaw: { k: 12.32e-3 / HOUR, order: 1 } },
    nucleation: { powerLaw: { k: 1.072e20 / HOUR, order: 5 } },
  },
};

const began = performance.now();
const controller = designFinesControl(VESSEL);
const timed = { ...VESSEL, time: { end: 50 * HOUR, outputs: Array.from({ length: 401 }, (_, k) => (k * HOUR) / 8) } };
const options = { distribution: false, tolerance: 0.01 };
const free = simulate(timed, undefined, options);
const held = simulateFinesControl(timed, { controller, from: 20 * HOUR }, undefined, options);

const course = {
  t: Array.from(held.history.t, (t) => t / HOUR),
  excess: Array.from(held.history.S, (S) => 100 * (S - 1)),
  excessFree: Array.from(free.history.S, (S) => 100 * (S - 1)),
  flow: Array.from(held.finesFlow, (flow) => flow * HOUR),
  flowFree: Array.from(held.finesFlow, () => controller.flow * HOUR),
};
const figure = (title: string, label: string, y: string): Figure => ({
  title,
  x: { label: "Time (h)" },
  y: { label },
  series: [
    { mark: "line", table: "course", x: "t", y, label: "controlled from 20 h" },
    { mark: "line", table: "course", x: "t", y: `${y}Free`, label: "no control" },
  ],
});
const report = renderReport({
  ostwald: 1,
  version: "",
  study: { ostwald: 1, study: "crystallizer", title: "Control of the fines flow" },
  summary: {
    states: controller.fullModel.A.rows,
    order: controller.model.A.rows,
    growthPerHour: controller.openLoop.real * HOUR,
    decayPerHour: -controller.closedLoop.real * HOUR,
    errorEstimate: held.errorEstimate,
  },
  tables: { course },
  units: {},
  warnings: [...free.warnings, ...held.warnings].map(({ message }) => message),
  notes: [],
  figures: [figure("Supersaturation", "S − 1 (%)", "excess"), figure("The fines flow", "Flow (m³/h)", "flow")],
  seconds: (performance.now() - began) / 1000,
});
const file = process.argv[2] ?? "fines-control.html";
writeFileSync(file, report);

const swing = (values: number[]): string => {
  const late = values.filter((_, k) => course.t[k] >= 40);
  return (Math.max(...late) - Math.min(...late)).toPrecision(2);
};
const perHour = ({ real }: { real: number }): string => (real * HOUR).toFixed(3);
console.log(`${controller.fullModel.A.rows} states were reduced to ${controller.model.A.rows}.`);
console.log(
  `Growth of a disturbance: ${perHour(controller.openLoop)} /h without control, ${perHour(controller.closedLoop)} /h with it.`,
);
console.log(
  `Swing of S − 1 from 40 to 50 h: ${swing(course.excessFree)} % without control, ${swing(course.excess)} % with it.`,
);
console.log(`Wrote ${file}`);
