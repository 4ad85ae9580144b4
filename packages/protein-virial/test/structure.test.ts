import { describe, expect, test } from "vitest";
import { codeOf, errorOf } from "../../numerics/test/support";
import { atomicModel, crystalNeighbours, readStructure, residueModel } from "../src";
import { determinant } from "../src/structure/points";
import { crystalOf } from "../src/structure/symmetry";
import groups from "./reference/space-groups.json";
import reference from "./reference/virial.json";
import { atomLine, pdbOf, strand, structureOf, textOf, withFiles } from "./structure-files";

const droppedOf = ({ dropped }) =>
  Object.fromEntries(dropped.map(({ reason, name, atoms }) => [name || reason, atoms]));
const endsOf = ({ residues }) =>
  residues.map((r) => `${r.isAminoEnd ? "N" : ""}${r.isCarboxylEnd ? "C" : ""}` || "-").join(" ");
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("real files", () => {
  withFiles.each([
    ["6pti.pdb", 57],
    ["4pti.pdb", 58],
    ["1aki.pdb", 129],
    ["1aki.cif", 129],
    ["3o5r.pdb", 128],
    ["1dix.pdb", 208],
    ["1a1p.pdb", 13],
    ["1ajj.pqr", 37],
  ])("%s has %i residues, and every other atom is accounted for", (name, count) => {
    const { residues, dropped } = structureOf(name);
    expect(residues).toHaveLength(count);
    const atoms = residues.flatMap((residue) => residue.atoms).length + dropped.reduce((sum, d) => sum + d.atoms, 0);
    expect(atoms).toBe(textOf(name).match(/^(ATOM|HETATM)/gm).length);
  });

  withFiles("the mmCIF file gives the residues and the neighbours of the PDB file", () => {
    const [pdb, cif] = [structureOf("1aki.pdb"), structureOf("1aki.cif")];
    expect(cif.residues).toEqual(pdb.residues);
    const distances = crystalNeighbours(pdb).map(({ distance }) => expect.closeTo(distance, 3));
    expect(crystalNeighbours(cif).map(({ distance }) => distance)).toEqual(distances);
  });

  withFiles("what 6PTI lacks is reported", () => {
    const structure = structureOf("6pti.pdb");
    expect(droppedOf(structure)).toMatchObject({ PO4: 5, water: 73 });
    expect(structure.missing.map(({ number, atoms }) => [number, atoms])).toEqual([
      [58, "all"],
      [57, ["CA", "C", "O"]],
    ]);
    expect(codesOf(residueModel(structure, { pH: 7 }))).toContain("no-dipole");
  });

  withFiles("an NMR entry has models to choose from, a capped end and no crystal", () => {
    const [first, last] = [structureOf("1a1p.pdb"), structureOf("1a1p.pdb", { model: 21 })];
    expect(last.residues[0].atoms[0].position).not.toEqual(first.residues[0].atoms[0].position);
    expect(first.residues.at(-1).isCarboxylEnd).toBe(false);
    expect(codeOf(() => crystalNeighbours(first))).toBe("no-symmetry");
    expect(errorOf(() => structureOf("1a1p.pdb", { model: 22 })).message).toMatch(/^model: .*1 to 21/);
  });

  withFiles("an all-atom PQR file keeps its atoms and charges", () => {
    const structure = structureOf("1ajj.pqr");
    expect(atomicModel(structure).sites).toHaveLength(519);
    expect(residueModel(structure).netCharge).toBeCloseTo(-5, 9);
    expect(structure.missing).toEqual([]);
  });

  withFiles.each(["1aki.pdb", "1aki.cif"])("%s cut anywhere before its last protein atom is refused", (name) => {
    const text = textOf(name);
    const end = text.lastIndexOf("\nATOM");
    for (let k = 1; k <= 12; k++) {
      const cut = text.slice(0, Math.floor((end * k) / 12) - k);
      for (const part of [cut, cut.slice(0, cut.lastIndexOf("\n") + 1)]) {
        expect(["truncated-file", ...(/^ATOM/m.test(part) ? [] : ["no-protein"])]).toContain(
          codeOf(() => readStructure(part)),
        );
      }
    }
  });

  withFiles("the neighbours in 6PTI are the same from its matrices and from the name of its space group", () => {
    const { distance, gap } = reference["crystal-neighbours-6pti"].expected;
    const text = textOf("6pti.pdb");
    for (const variant of [text, text.replace(/^REMARK 290.*\n/gm, "")]) {
      const found = crystalNeighbours(readStructure(variant));
      expect(found.map((copy) => copy.distance)).toEqual(distance.map((value) => expect.closeTo(value, 1.5)));
      expect(found.map((copy) => copy.gap)).toEqual(gap.map((value) => expect.closeTo(value, 1.5)));
    }
  });
});

test("every space group has its number of operations, and all are proper rotations", () => {
  for (const [spaceGroup, order] of Object.entries(groups.orders)) {
    const angles = spaceGroup[0] === "R" ? [70, 70, 70] : [90, 90, /^. [36]/.test(spaceGroup) ? 120 : 90];
    const { operations } = crystalOf({ cell: [50, 50, 50, ...angles], spaceGroup });
    expect(operations, spaceGroup).toHaveLength(order);
    for (const { rotation } of operations) {
      expect(determinant(rotation)).toBeCloseTo(1, 9);
      expect(Math.hypot(...rotation), spaceGroup).toBeCloseTo(Math.sqrt(3), 9);
    }
  }
});

describe("a PDB file", () => {
  test("keeps modified residues of the chain as their parents, and drops a free amino acid", () => {
    const declared = "MODRES 0XYZ XYZ A    3  LYS  SYNTHETIC";
    const structure = readStructure(
      pdbOf(declared, strand("ALA *MSE *XYZ *QQQ GLY"), strand("*GLU", { first: 90, y: 20 })),
    );
    expect(structure.residues.map(({ type }) => type)).toEqual(["ALA", "MET", "LYS", "GLY"]);
    expect(droppedOf(structure)).toEqual({ QQQ: 4, GLU: 4 });
    expect(endsOf(structure)).toBe("N - - C");
    expect(codesOf(structure)).toContain("modified-residues");
  });

  test("keeps the first location listed, even of another amino acid", () => {
    const line = (location, residue, x) => atomLine({ name: "CB", location, residue, number: 1, at: [x, 2, 0] });
    const structure = readStructure(
      pdbOf(strand("SER"), line("B", "SER", 1), line("A", "SER", 2), line("C", "THR", 3)),
    );
    expect(structure.residues.map(({ atoms }) => atoms.at(-1).position)).toEqual([[1, 2, 0]]);
    expect(droppedOf(structure)).toEqual({ "alternate-location": 2 });
  });

  test("has ends on each chain, named or not, but none at a gap or a cap", () => {
    const two = (chains, between = []) =>
      pdbOf(strand("GLY GLY", { chain: chains[0] }), between, strand("GLY GLY", { chain: chains[1], y: 9 }));
    for (const text of [two("AB"), two("  "), two("  ", "TER"), two("AA", "TER")]) {
      expect(endsOf(readStructure(text))).toBe("N C N C");
    }
    expect(endsOf(readStructure(pdbOf(strand("GLY GLY"), strand("GLY GLY", { first: 9, y: 9 }))))).toBe("N - - C");
    expect(endsOf(readStructure(pdbOf(strand("*ACE GLY GLY *NME"))))).toBe("- -");
    expect(droppedOf(readStructure(two("AB"), { chains: ["B"] }))).toEqual({ A: 8 });
    expect(errorOf(() => readStructure(two("AB"), { chains: ["C"] })).message).toMatch(/chains\[0\].*"A", "B"/);
  });

  test("may have fields that run together, and old line ends", () => {
    const line = atomLine({ residue: "GLY", number: 1000, at: [-100.5, -200.25, 1000.125] });
    const [residue] = readStructure(`\uFEFF${line}\rEND\r`).residues;
    expect(residue).toMatchObject({ chain: "A", number: 1000, atoms: [{ position: [-100.5, -200.25, 1000.125] }] });
  });

  test("whose columns have moved is refused with the line", () => {
    const lines = strand("GLY GLY");
    for (const moved of [lines[2].replace("GLY", "GLY "), lines[2].replace("  C ", " C "), ` ${lines[2]}`]) {
      expect(errorOf(() => readStructure(pdbOf(lines.with(2, moved)))).message).toMatch(/^line 3: /);
    }
  });
});

describe("a PQR file", () => {
  test.each([
    ["ATOM      1  CA  LYS A1000    -100.500-200.2501000.125 -0.5000 1.9000", "A", 1000],
    ["ATOM 1 CA LYS 1000 -100.5 -200.25 1000.125 -0.5 1.9", "", 1000],
    ["ATOM\t1\tCA\tLYS\tB\t-3\t-1.005e+02\t-200.25\t1000.125\t-0.5\t1.9\tC", "B", -3],
    ["ATOM  10000  CA  NLYS   52A   -100.500-200.2501000.125-0.5000 1.9000", "", 52],
  ])("is read from %s", (line, chain, number) => {
    const { format, residues } = readStructure(`${line}\n`);
    const atoms = [{ position: [-100.5, -200.25, 1000.125], charge: -0.5, radius: 1.9 }];
    expect([format, residues]).toMatchObject(["pqr", [{ type: "LYS", chain, number, atoms }]]);
  });

  test("cut within its last line is refused", () => {
    const line = "ATOM      1  CA  LYS A   1      10.500  20.250  30.125 -0.5000 1.9000";
    for (let end = 4; end < line.length; end++) {
      expect(codeOf(() => readStructure(`${line}\n${line.slice(0, end)}`))).toBe("truncated-file");
    }
  });

  withFiles("cut between lines is refused, or draws a warning if it stops between residues", () => {
    const codesOf = (lines) => readStructure(`${lines.join("\n")}\n`).warnings.map(({ code }) => code);
    const lines = textOf("1ajj.pqr").trimEnd().split("\n");
    expect(codesOf(lines)).not.toContain("no-end-record");
    const numberAt = (k) => lines[k].split(/\s+/)[4];
    for (let count = 240; count < 280; count++) {
      const cut = lines.slice(0, count);
      if (numberAt(count) !== numberAt(count - 1)) expect(codesOf(cut)).toContain("no-end-record");
      else expect(codeOf(() => codesOf(cut))).toBe("truncated-file");
    }
    const coarse = textOf("bpti-residue-spheres.pqr").split("\n");
    expect([codesOf(coarse), codesOf(coarse.slice(0, 30))]).toEqual([[], ["no-end-record"]]);
  });

  test("of an ion is a body, but no protein", () => {
    const structure = readStructure("HETATM 1 NA NA 1 0.0 0.0 0.0 1.0 2.0\n");
    expect(atomicModel(structure).spheres).toEqual([{ centre: [0, 0, 0], radius: 2 }]);
    expect(codeOf(() => residueModel(structure))).toBe("no-protein");
  });
});

test("an mmCIF file may order, quote and wrap its values freely, and list its own operations", () => {
  const columns = "Cartn_z Cartn_y Cartn_x label_atom_id label_comp_id label_asym_id label_seq_id pdbx_PDB_model_num";
  const text = `data_synthetic
_struct.title
;A title with
loop_ and _atom_site.id in it
;
_cell.length_a 40 _cell.length_b 40 _cell.length_c 40(1) _cell.angle_alpha 90 _cell.angle_beta 90 _cell.angle_gamma 90
loop_ _space_group_symop.operation_xyz x,y,z '-x, -y, z'
loop_ ${columns.replace(/\w+/g, "_atom_site.$&")}
3 0 1.5 "CA" GLY AA
  1 1 # a comment
0 0 0 "O5'" DA B 1 1
9 9 9 CA GLY AA 1 2
`;
  const structure = readStructure(text);
  expect(structure.residues).toMatchObject([{ chain: "AA", atoms: [{ position: [1.5, 0, 3] }] }]);
  expect(droppedOf(structure)).toEqual({ DA: 1, "other-model": 1 });
  expect(crystalNeighbours(structure).map(({ distance }) => distance)).toEqual([expect.closeTo(3, 9)]);
});

test("a file with no protein says what it has", () => {
  const water = pdbOf(atomLine({ record: "HETATM", name: "O", residue: "HOH", number: 1, at: [0, 0, 0] }));
  expect(errorOf(() => readStructure(water)).message).toMatch(/no amino acid, only 1 atom of water/);
  for (const text of ["", "<html>Not found</html>", ">lysozyme\nKVFGRCELAAAM\n", "data_empty\n"]) {
    expect(codeOf(() => readStructure(text))).toBe("no-protein");
  }
  expect(errorOf(() => readStructure("\x1f\x8b\x08\0")).message).toMatch(/unpack/);
});
