import { z } from "zod";
import { breakageSchema } from "../../../laws/process-keys";
import { LIMITS } from "../../../limits";
import { distribution } from "../../../population/distribution-schema";
import { JOINT_METHODS } from "../../../population/methods";
import { constant, either, law, named } from "../../../schema/value";
import { schema as oneCoordinate } from "../schema";

function each<Entry extends z.ZodType>(entry: Entry, description: string): z.ZodArray<Entry> {
  const error = (issue: { code?: string }): string | undefined =>
    issue.code === "invalid_type" ? "expected a list with one entry for each coordinate" : undefined;
  return z.array(entry, { error }).max(LIMITS.entries).describe(description);
}

const sizes = (description: string): z.ZodArray<ReturnType<typeof constant>> => each(constant("A size."), description);
const number = constant("How many particles, on the basis of m00. Default 1.").optional();
const correlation = either("a coefficient, or a matrix of them", [
  constant("For every pair of coordinates."),
  each(each(constant("A coefficient."), "A row."), "The matrix."),
])
  .optional()
  .describe("The correlation of the coordinates; for a lognormal, of their logarithms. Default 0.");

const forms = z.strictObject({
  product: each(distribution("Of one coordinate."), "Independent coordinates. Their numbers multiply.").optional(),
  normal: z
    .strictObject({ number, mean: sizes("The means."), sd: sizes("The standard deviations."), correlation })
    .optional()
    .describe("A normal distribution by number, cut where a coordinate is zero."),
  lognormal: z
    .strictObject({
      number,
      median: sizes("The medians by number."),
      geometricSd: each(constant("A factor above 1."), "The geometric standard deviations."),
      correlation,
    })
    .optional()
    .describe("A lognormal distribution."),
  monodisperse: z
    .strictObject({ number, size: sizes("The coordinates of every particle.") })
    .optional()
    .describe("Particles at one point."),
  density: law("The number density, as a formula in two coordinates.").optional(),
  scale: named(constant("The value of a moment."), "Sets one moment, such as m00, by scaling the whole.").optional(),
});

export type JointShapeData = z.output<typeof forms> & { sum?: JointShapeData[] };
export type JointDistributionData = JointShapeData | JointShapeData[];

const shape: z.ZodType<JointShapeData> = forms
  .extend({
    get sum(): z.ZodOptional<z.ZodArray<z.ZodType<JointShapeData>>> {
      return z.array(shape).max(LIMITS.entries).optional().describe("Distributions to add up before `scale` applies.");
    },
  })
  .meta({ title: "Joint distribution" });

function jointDistribution(description: string): z.ZodType<JointDistributionData> {
  const what = "a distribution, such as { normal: { mean: [20 um, 50 um], sd: [2 um, 5 um] } }, or a list of them";
  return either(what, [shape, z.array(shape).max(LIMITS.entries)]).describe(description);
}

const nucleationRate = law("New particles per unit time.");
const kernel = law("The kernel. partner(f) is the value of f for the other particle.");

export const schema = oneCoordinate
  .extend({
    coordinate: z.array(z.string()).min(2).max(8).describe("The names of the coordinates."),
    mass: law("One particle's mass or volume, as a polynomial in the coordinates. The ledger counts it.").optional(),
    initial: jointDistribution("The particles at the start. Default: none.").optional(),
    growth: each(law("A rate of change."), "The rate of change of each coordinate.").optional(),
    dispersion: each(law("In size squared per unit time."), "Growth dispersion along each coordinate.").optional(),
    nucleation: either("a rate, or { rate: ..., size: [...] }", [
      nucleationRate,
      z.strictObject({ rate: nucleationRate, size: sizes("Where nuclei are born. Default: the origin.").optional() }),
    ])
      .optional()
      .describe("The birth of particles at one point."),
    aggregation: either("a kernel, or { kernel: ..., merge: [...] }", [
      kernel,
      z.strictObject({
        kernel,
        merge: each(law("sum, squares, cubes or a formula."), "The merged particle. Default: sum.").optional(),
      }),
    ])
      .optional()
      .describe("The merging of pairs."),
    breakage: breakageSchema
      .extend({
        rate: law("Breakage events per particle and unit time."),
        split: each(
          z.enum(["sum", "squares", "cubes", "keep"]),
          "What fragments share. Default: as in merge.",
        ).optional(),
        independent: z.boolean().default(false).describe("Whether a fragment draws a share of each coordinate apart."),
      })
      .optional()
      .describe("Breakage into fragments that share out their parent."),
    feed: z
      .strictObject({
        rate: law("How many times the distribution enters per unit time."),
        distribution: jointDistribution("What enters."),
      })
      .optional()
      .describe("A source of particles."),
    method: JOINT_METHODS.schema.default("auto").describe("How to solve the population balance."),
  })
  .describe("A population balance in several coordinates, with coupled scalar states.");

export type JointData = z.output<typeof schema>;
