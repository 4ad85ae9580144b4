import { auto, finiteVolume } from "@ostwald/pbe-solvers";
import { expect, it } from "vitest";
import { simulate } from "../src";
import { expectClose, litre } from "./support";

const [CRITICAL, LENGTH] = [1e-6, 1e-9];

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

it.each([auto, finiteVolume])("follows Lifshitz and Slyozov under diffusion control, by %o", (method) => {
  // The cube of the critical size, which is the mean, rises at (4/9) k LENGTH: eightfold by the end.
  const end = (7 * CRITICAL ** 3) / ((4 / 9) * 1e-12 * LENGTH);
  const { initial, final, balanceError } = simulate(slurry(DIFFUSION, "1e-12*(S - 1)/x", end), method());
  const accuracy = method === auto ? 4e-3 : 3e-2;
  expectClose(final.moments[1] / final.moments[0], 2 * CRITICAL, accuracy);
  expectClose(final.moments[0], initial.moments[0] / 8, 3 * accuracy);
  expectClose(final.S - 1, LENGTH / (2 * CRITICAL), accuracy);
  expect(balanceError).toBeLessThan(1e-10);
});

it.each([
  ["a formula", { powerLaw: { k: 1e-6, order: 1 } }],
  ["a function", (_, now) => 1e-6 * (now.c / now.csat - 1)],
])("follows Wagner under interface control, given as %s", (_, law) => {
  // The square of the critical size, which is 9/8 of the mean, rises at k LENGTH / 2: fourfold by the end.
  const { initial, final } = simulate(slurry(INTERFACE, law, (3 * CRITICAL ** 2) / (0.5e-6 * LENGTH)));
  expectClose(final.moments[1] / final.moments[0], (16 / 9) * CRITICAL, 4e-3);
  expectClose(final.moments[0], initial.moments[0] / 8, 1e-2);
});
