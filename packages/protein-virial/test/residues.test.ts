import { describe, expect, test } from "vitest";
import { codeOf, errorOf, expectClose } from "../../numerics/test/support";
import { readPropka, readStructure, residueModel, titrationCurve } from "../src";
import { meanCentre } from "../src/body";
import reference from "./reference/virial.json";
import { pdbOf, strand, structureOf, withFiles } from "./structure-files";

function expectAll(found, expected, absolute) {
  expect(found).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) expectClose(found[k], value, 0, absolute);
}

function propkaText(rows) {
  const dashes = "-".repeat(104);
  const head = [
    "ASP  18 A   9.99*    0 %",
    dashes,
    "SUMMARY OF THIS PREDICTION",
    "       Group      pKa  model-pKa   ligand atom-type",
  ];
  return [...head, ...rows, dashes, "Free energy of   folding"].join("\r\n");
}

withFiles("the residue model of BPTI has the reference's spheres, charges, dipoles and mass", () => {
  const { expected } = reference["residue-model-bpti"];
  const model = residueModel(structureOf("4pti.pdb"), { pH: 4.9 });
  const flat = ({ spheres, sites }) => spheres.flatMap(({ centre, radius }, k) => [...centre, radius, sites[k].charge]);
  expectAll(flat(model), flat(residueModel(structureOf("bpti-residue-spheres.pqr"))), 0.002);
  expectAll([model.netCharge, ...meanCentre(model.spheres)], [expected.net_charge, ...expected.mean_of_centres], 0.002);
  expectClose(model.molarMass, expected.molar_mass, 0, 1);
  for (const [number, dipole] of Object.entries(expected.backbone_dipole_by_residue_number)) {
    expectAll(model.sites[number - 1].dipole, dipole, 0.002);
  }
});

withFiles.each(["net-charge-lysozyme", "net-charge-bpti"])(
  "%s, by model values, given ones and a PROPKA file",
  (id) => {
    const { inputs, expected } = reference[id];
    const structure = structureOf(inputs.file);
    expectAll(titrationCurve(structure, inputs.pH), expected.model_pka, 0.002);
    const rows = Object.entries(inputs.site_pka).map(([site, value]) => {
      const [group, number] = site.split(" ");
      return `   ${group.padEnd(3)}${number.padStart(4)} A ${value.toFixed(2).padStart(8)}       3.80`;
    });
    for (const pKa of [inputs.site_pka, readPropka(propkaText([...rows, "   CYS  30 A    99.99       9.00"])).pKa]) {
      expectAll(titrationCurve(structure, inputs.pH, { pKa }), expected.site_pka, 0.002);
    }
  },
);

test("a PQR file's residue has the first moment of its charges as its dipole", () => {
  const text =
    "ATOM 1 N GLY 1 -1.0 0.0 0.0 -0.3 1.8\nATOM 2 CA GLY 1 1.0 0.0 0.0 0.1 2.0\nATOM 3 HA GLY 1 1.0 1.0 0.0 0.7 1.0\n";
  const [site] = residueModel(readStructure(text)).sites;
  expectAll([...site.position, site.charge, ...site.dipole], [0, 0, 0, 0.5, 1.1, 0.7, 0], 1e-12);
});

describe("pKa values", () => {
  const structure = readStructure(pdbOf(strand("GLU GLU HIS"), strand("GLU GLU", { chain: "B", y: 9 })));

  test("go by the most specific name", () => {
    const { titratableSites } = residueModel(structure, {
      pH: 7,
      pKa: { glu: 4, "GLU 2": 5, "GLU2 B": 6, "N+ 1 B": 7 },
    });
    expect(titratableSites.map(({ pKa }) => pKa)).toEqual([4, 8, 5, 6.5, 3.2, 4, 7, 6, 3.2]);
  });

  test("of a site that is not there are refused, as is a missing pH", () => {
    expect(errorOf(() => residueModel(structure, { pH: 7, pKa: { "HIS 4 A": 6 } })).message).toMatch(/"HIS 3 A"/);
    for (const pH of [undefined, 15, NaN]) expect(errorOf(() => residueModel(structure, { pH })).path).toEqual(["pH"]);
  });

  test("are read from PROPKA's summary alone, without those of ligands", () => {
    const rows = [
      "   ASP1018 A    -0.39       3.80",
      "   N+    1 _     7.50       8.00",
      "   P5S O15 A     4.62       4.50      OCO",
    ];
    const { pKa, warnings } = readPropka(propkaText(rows));
    expect(pKa).toEqual({ "ASP 1018 A": -0.39, "N+ 1 _": 7.5 });
    expect(warnings[0].message).toMatch(/P5S O15 A/);
    expect(codeOf(() => readPropka(propkaText(rows).slice(0, -140)))).toBe("truncated-file");
    expect(codeOf(() => readPropka("GLU 35 6.2"))).toBe("bad-pka-file");
  });
});
