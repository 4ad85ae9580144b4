import { z } from "zod";
import { constant, either, header, type Value } from "../../schema/value";

function oneOrSeveral(description: string): z.ZodType<Value | Value[]> {
  const several = z.array(constant("One of the values.")).min(1).max(200);
  return either("a value or a list of values", [constant("The one value."), several]).describe(description);
}

export const structureFile = z.strictObject({
  file: z.string().min(1).describe("A PDB, mmCIF or PQR file, relative to the study file."),
  format: z.enum(["pdb", "mmcif", "pqr"]).optional().describe("The format. Default: told from the name or the text."),
  model: z.int().min(1).optional().describe("Which model to read, counted from 1. Default: the first."),
  chains: z
    .array(either("a chain's name", [z.string(), z.int()]))
    .min(1)
    .optional()
    .describe("The chains to keep. Default: all, as one rigid body."),
});

const measured = z.strictObject({
  B2: constant("The measured value, in mol mL/g2 or as a volume."),
  ionicStrength: constant("The ionic strength of the measurement, buffer included.").optional(),
  concentration: constant("The concentration of the salt in the measurement, in place of ionicStrength.").optional(),
  pH: constant("The pH of the measurement. Default: the study's, if it has only one.").optional(),
  temperature: constant("The temperature of the measurement. Default: the study's, if it has only one.").optional(),
});

export const schema = z
  .strictObject({
    ...header("virial"),
    structure: either("a file name, or a file with its options", [z.string().min(1), structureFile]).describe(
      "The protein: a PDB, mmCIF or PQR file.",
    ),
    pH: oneOrSeveral("The pH, or several. Without it, a PQR file keeps its own charges.").optional(),
    temperature: oneOrSeveral("The temperature, or several.").default("25 degC"),
    ionicStrength: oneOrSeveral("The ionic strength, buffer included, or several, such as 0.15 M.").optional(),
    salt: z.string().optional().describe("The salt, such as NaCl, MgBr2 or (NH4)2SO4. Default: NaCl."),
    concentration: oneOrSeveral(
      "The molar concentration of the salt, or several, in place of ionicStrength.",
    ).optional(),
    buffer: constant("The ionic strength that the buffer adds to that of each concentration.").optional(),
    pKa: z
      .record(z.string(), z.number())
      .optional()
      .describe("pKa values in place of the model ones, by group (HIS, N+, C-) or by site (GLU 35, GLU 35 A)."),
    pKaFile: z.string().min(1).optional().describe("The output of PROPKA for this structure. Values under pKa win."),
    permittivity: z
      .strictObject({
        inside: constant("Of the protein. Default: 4, a stand-in.").optional(),
        outside: constant("Of the solution. Default: that of water at the temperature.").optional(),
      })
      .optional()
      .describe("The relative permittivities, for the electrostatics."),
    dispersionScale: constant("A factor on the van der Waals energy. Default: 1.").optional(),
    measured: measured.optional().describe("One measured B2, to which the dispersion scale is fitted."),
    orientations: z
      .enum(["uniform", "crystal"])
      .default("uniform")
      .describe("A uniform average, or only the poses of the neighbours in the crystal."),
    correction: z.boolean().default(true).describe("Whether coupled solutions correct the average for polarization."),
    density: z.number().positive().default(0.25).describe("The panels of the surface per square angstrom."),
    tolerance: z
      .number()
      .positive()
      .default(0.02)
      .describe(
        "The standard error of the sampling, as a share of the hard core or of a tenth of B2, whichever is larger.",
      ),
    seed: z.int().min(0).default(1).describe("The seed of the orientations."),
  })
  .describe("The osmotic second virial coefficient of a protein from its structure, over salt, pH and temperature.");

export type VirialData = z.output<typeof schema>;
