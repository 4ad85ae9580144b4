import { z } from "zod";
import { constant, header } from "../../schema/value";
import { structureFile } from "../virial/schema";

const MOST_ENTRIES = 1000;

function vector(description: string): z.ZodArray<z.ZodNumber> {
  return z.array(z.number()).length(3).describe(description);
}

const site = z.strictObject({
  charge: z.number().default(0).describe("The charge, in e."),
  dipoleEAngstrom: vector("A point dipole at the same place, in e angstrom.").optional(),
  atAngstrom: vector("The place, from the body's centre, in angstrom.").default([0, 0, 0]),
});

const sphere = z.strictObject({
  radius: constant("The radius, such as 3 angstrom."),
  atAngstrom: vector("The place of its centre, from the body's centre, in angstrom."),
});

const body = structureFile.partial().extend({
  pH: constant(
    "The pH of the file's residue model. Without it, a PQR file is taken atom by atom, as written.",
  ).optional(),
  radius: constant("The radius of a body that is one sphere, such as 15 angstrom.").optional(),
  spheres: z.array(sphere).min(1).max(MOST_ENTRIES).optional().describe("The spheres of a body that has several."),
  sites: z
    .array(site)
    .max(MOST_ENTRIES)
    .optional()
    .describe("The charges and dipoles within the radius or the spheres."),
  rotation: z
    .strictObject({
      axis: vector("The direction of the axis, which runs through the body's centre."),
      degrees: z.number().describe("The angle, anticlockwise as seen from the tip of the axis."),
    })
    .optional()
    .describe("A turn of the second body."),
});

export const schema = z
  .strictObject({
    ...header("electrostatics"),
    bodies: z.array(body).min(1).max(2).describe("One body or two: each a radius, a list of spheres or a file."),
    permittivity: z
      .strictObject({
        inside: constant("Of the bodies. Default: 4, a stand-in.").optional(),
        outside: constant("Of the solution. Default: that of water at the temperature.").optional(),
      })
      .optional()
      .describe("The relative permittivities."),
    kappa: constant("The inverse Debye length, such as 0.1 1/angstrom; 0 without salt.").optional(),
    ionicStrength: constant("The ionic strength, such as 0.15 M, in place of kappa.").optional(),
    temperature: constant(
      "The temperature, for the Debye length and the permittivity of water. Default: 25 degC.",
    ).optional(),
    separations: z
      .array(constant("The distance between the centres."))
      .min(1)
      .max(200)
      .optional()
      .describe("The places of the second body's centre, along z from the first's."),
    probeRadius: constant("The radius of the solvent probe that traces the surface. Default: 1.4 angstrom.").optional(),
    tolerance: z.number().positive().optional().describe("The relative error of every energy. Default: 0.005."),
    maxPanels: z.int().optional().describe("The most panels a body to which the mesh is refined. Default: 50000."),
    density: z
      .number()
      .positive()
      .optional()
      .describe("The panels per square angstrom of one fixed mesh, in place of tolerance."),
    method: z
      .enum(["auto", "dense", "direct", "single-tree", "double-tree"])
      .default("auto")
      .describe(
        "The solver: a factored matrix, or GMRES with direct sums or with either form of the multipole method.",
      ),
    surfaceFile: z
      .enum(["ply", "vtk", "obj"])
      .optional()
      .describe("Also writes the first body's surface for a viewer. PLY and VTK hold its potential."),
  })
  .describe("The linearized Poisson-Boltzmann energies of one body or two in an electrolyte.");

export type ElectrostaticsData = z.output<typeof schema>;
