import { invalidValue, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { requireKelvin } from "../../vessel/temperature";
import type { Plant } from "../plant/plant";
import type { Policy, ShapeController } from "./controller";
import { printedMpc } from "./printed-mpc";
import { shapeMpc } from "./shape-mpc";
import { callersPolicy, constantRatio, constantSupersaturation, openLoop } from "./simple-policies";
import { volumeMpc } from "./volume-mpc";

const PREDICTIVE = ["aspectRatio", "interval", "horizon"];
const KEYS = {
  mpc: PREDICTIVE,
  "ratio-mpc": PREDICTIVE,
  "limited-mpc": [...PREDICTIVE, "minimumSizes", "nucleationLimit"],
  "one-step-mpc": PREDICTIVE,
  "volume-mpc": ["interval", "horizon"],
  "constant-temperature": ["temperature"],
  "constant-supersaturation": ["supersaturation", "gain"],
  "constant-ratio": ["aspectRatio", "gain"],
  schedule: ["jacket"],
};

export function policyOf(given: ShapeController, plant: Plant): Policy {
  const { setup } = plant;
  if (typeof given === "function") return callersPolicy(given, setup);
  if (typeof given !== "object") throw invalidValue(["controller"], "an object with a name, or a function", given);
  requireOneOf(given?.name, ["controller", "name"], Object.keys(KEYS));
  requireKnownKeys(given, ["controller"], ["name", ...KEYS[given.name]]);
  switch (given.name) {
    case "mpc":
      return shapeMpc(given, plant);
    case "volume-mpc":
      return volumeMpc(given, setup);
    case "constant-temperature":
      return openLoop(
        requireKelvin(given.temperature ?? setup.temperature, ["controller", "temperature"]),
        "temperature",
        setup,
      );
    case "constant-supersaturation":
      return constantSupersaturation(given, setup);
    case "constant-ratio":
      return constantRatio(given, setup);
    case "schedule":
      return openLoop(given.jacket, "jacket", setup);
    default:
      return printedMpc(given, setup);
  }
}
