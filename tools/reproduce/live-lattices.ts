import { type ShapeBatch, simulateShape, simulateShapeOnLattices } from "@ostwald/crystallizer";
import type { Check, Reproduction } from "./reproduction";

const AGREEMENT = 0.01;

const BATCHES: Readonly<Record<string, ShapeBatch>> = {
  lysozyme: {
    material: "lysozyme",
    vessel: { volume: 5e-3, concentration: 47, temperature: 286.15, jacketTimeConstant: 172.96 },
    aggregation: { shearRate: 970, cutoff: 487e-6 },
    controller: { name: "mpc", aspectRatio: 0.85 },
    time: { end: 20000 },
  },
  ibuprofen: {
    material: "ibuprofen",
    vessel: { solvent: 0.3, concentration: 2, temperature: 293.15, jacketTimeConstant: 1748 / 125 },
    seeds: { count: 5e6, sizes: [10e-6, 10e-6] },
    controller: { name: "mpc" },
    time: { end: 600, meanVolume: 3.375e-12 },
  },
};

/** The two whole batches under mpc, on live lattices and on the tables, with the same weighted crystals. */
export const liveLattices: Reproduction = {
  name: "live-lattices",
  async run(): Promise<Check[]> {
    const checks: Check[] = [];
    for (const [material, batch] of Object.entries(BATCHES)) {
      const options = { resolution: 0.1 };
      const results = [
        simulateShape(batch, options),
        await simulateShapeOnLattices(batch, { ...options, lattice: 15 }),
      ];
      const [tables, live] = results.map(({ final }) => ({
        "mean aspect ratio": final.meanAspect,
        "mean size": final.meanSizes?.[0],
        count: final.count,
        "batch time": final.t,
      }));
      for (const name of Object.keys(tables) as (keyof typeof tables)[]) {
        const [expected, found] = [Number(tables[name]), Number(live[name])];
        checks.push({
          name: `${material}: ${name} on live lattices`,
          expected: `${expected.toPrecision(4)} ± ${100 * AGREEMENT}%`,
          found: found.toPrecision(4),
          passed: Math.abs(found / expected - 1) <= AGREEMENT,
        });
      }
    }
    return checks;
  },
};
