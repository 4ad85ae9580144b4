import { auto, finiteVolume } from "@ostwald/pbe-solvers";
import { expect, it } from "vitest";
import { simulate } from "../src";
import { expectClose, litre } from "./support";

const [CRITICAL, LENGTH] = [1e-6, 1e-9];
/** The limits linearize the exponential and neglect the solute in solution. Each costs about LENGTH / CRITICAL. */
const LIMIT = 1e-3;

/** A sparingly soluble slurry, which starts with a self-similar `density` in u = x / CRITICAL. */
function slurry(density, law, end) {
  return {
    ...litre,
    solute: { measure: "kg/m3", initial: Math.exp(LENGTH / CRITICAL), solubility: 1 },
    seeds: { mass: 1e-3, shape: { density: density.replaceAll("u", `(x/${CRITICAL})`) } },
    kinetics: { growth: law, dissolution: law },
    ripening: { capillaryLength: LENGTH },
    time: { end, outputs: [end] },
  };
}

const DIFFUSION = "if(u < 1.499, u^2*(3 + u)^(-7/3)*(1.5 - u)^(-11/3)*exp(-1.5/(1.5 - u)), 0)";
const INTERFACE = "if(u < 1.99, u*(2 - u)^-5*exp(-6/(2 - u)), 0)";

it("follows Lifshitz and Slyozov under diffusion control", () => {
  // The cube of the critical size, which is the mean, rises at (4/9) k LENGTH: eightfold by the end.
  const end = (7 * CRITICAL ** 3) / ((4 / 9) * 1e-12 * LENGTH);
  const { initial, final, balanceError, cost } = simulate(slurry(DIFFUSION, "1e-12*(S - 1)/x", end));
  expectClose(final.moments[1] / final.moments[0], 2 * CRITICAL, LIMIT);
  expectClose(final.moments[0], initial.moments[0] / 8, LIMIT);
  expectClose(final.S - 1, LENGTH / (2 * CRITICAL), LIMIT);
  expect(balanceError).toBeLessThan(1e-12);
  expect(cost.steps).toBeLessThan(1000);
});

it.each([
  ["a power law", { powerLaw: { k: 1e-6, order: 1 } }, auto],
  ["a function", (_, now) => 1e-6 * (now.c / now.csat - 1), auto],
  ["a formula, by finite volumes", "1e-6*(S - 1)", finiteVolume],
])("follows Wagner under interface control, given as %s", (_, law, method) => {
  // The square of the critical size, which is 9/8 of the mean, rises at k LENGTH / 2: fourfold by the end.
  const { initial, final } = simulate(slurry(INTERFACE, law, (3 * CRITICAL ** 2) / (0.5e-6 * LENGTH)), method());
  expectClose(final.moments[1] / final.moments[0], (16 / 9) * CRITICAL, LIMIT);
  expectClose(final.moments[0], initial.moments[0] / 8, LIMIT);
});
