import { ComputationError, type FieldPath, InputError } from "@ostwald/numerics";
import {
  compileOnPoints,
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { readFormula } from "../../formula";
import { ZERO_CELSIUS } from "../../vessel/temperature";
import { tabulatedGrowth } from "./face-tables";
import { Geometry } from "./geometry";
import type { CrystalFace, ShapeMaterial, SolutionLaw } from "./material";

const NAMES = ["T", "TC", "c", "csat", "S", "sigma"];
const MOST_FACES = 6;
const KEYS = [
  "faces",
  "volume",
  "density",
  "measure",
  "solubility",
  "supersaturation",
  "nucleation",
  "dispersion",
  "heatOfCrystallization",
  "heatCapacity",
  "limits",
  "surface",
  "table",
];

function checkFaces(faces: readonly CrystalFace[]): string[] {
  const path = ["material", "faces"];
  if (!Array.isArray(faces) || faces.length < 2 || faces.length > MOST_FACES) {
    throw invalidValue(path, `a list of 2 to ${MOST_FACES} faces`, Array.isArray(faces) ? faces.length : faces);
  }
  return faces.map((face, f) => {
    requireKnownKeys(face, [...path, f], ["name", "growth"]);
    const { name } = face;
    if (typeof name === "string" && /^\w{1,32}$/.test(name) && faces.findIndex((it) => it.name === name) === f)
      return name;
    throw invalidValue([...path, f, "name"], "a name of letters and digits that no other face has", name);
  });
}

/** A material, checked and compiled. */
export class Substance {
  readonly names: readonly string[];
  readonly geometry: Geometry;
  readonly density: number;
  readonly dispersion: number;
  /** The kelvin by which the contents warm as the concentration falls by one unit. */
  readonly warming: number;
  readonly nucleates: boolean;
  private readonly isLogarithmic: boolean;
  private readonly now = { T: Number.NaN, TC: 0, c: 0, csat: 0, S: 0, sigma: 0 };
  private readonly values = new Float64Array(NAMES.length);
  private readonly solubilityLaw: () => number;
  private readonly nucleationLaw: () => number;
  private readonly growthLaws: readonly (() => number)[];

  constructor(
    readonly material: ShapeMaterial,
    withNucleation: boolean = true,
  ) {
    const at = (key: string): FieldPath => ["material", key];
    requireKnownKeys(material, ["material"], KEYS);
    const { faces, solubility, nucleation, heatCapacity } = material;
    this.names = checkFaces(faces);
    this.geometry = new Geometry(material.volume, this.names);
    this.density = requirePositive(material.density, at("density"));
    requireOneOf(material.measure, at("measure"), ["kg/m3", "kg/kg"]);
    this.isLogarithmic = requireOneOf(material.supersaturation, at("supersaturation"), ["log", "relative"]) === "log";
    this.dispersion = requireNonNegative(material.dispersion ?? 0, at("dispersion"));
    const heat = requireFinite(material.heatOfCrystallization ?? 0, at("heatOfCrystallization"));
    this.warming =
      heat === 0 && heatCapacity === undefined ? 0 : heat / requirePositive(heatCapacity, at("heatCapacity"));
    const ofTemperature: SolutionLaw = typeof solubility === "function" ? ({ T }) => solubility(T) : solubility;
    this.solubilityLaw = this.compile(ofTemperature, at("solubility"), ["T", "TC"]);
    this.nucleationLaw = this.compile(nucleation ?? 0, at("nucleation"), NAMES);
    this.nucleates = withNucleation && nucleation !== undefined;
    this.growthLaws = faces.map(({ growth }, f) =>
      this.compile(growth ?? tabulatedGrowth(material, f), ["material", "faces", f, "growth"], NAMES),
    );
  }

  solubility(T: number): number {
    const { now, values } = this;
    if (T === now.T) return now.csat;
    now.T = values[0] = T;
    now.TC = values[1] = T - ZERO_CELSIUS;
    const csat = this.solubilityLaw();
    now.csat = values[3] = csat;
    if (csat > 0 && csat < Infinity) return csat;
    now.T = Number.NaN;
    const detail = `expected a positive solubility, got ${show(csat)} at ${show(T)} K. T is in kelvin and TC in Celsius; check the law's range.`;
    throw new InputError("invalid-value", detail, ["material", "solubility"]);
  }

  sigma(T: number, c: number): number {
    const S = c / this.solubility(T);
    return this.isLogarithmic ? Math.log(S) : S - 1;
  }

  /** The concentration that a crystal feels whose sigma is higher by `offset`. */
  felt(T: number, c: number, offset: number): number {
    if (offset === 0) return c;
    return this.isLogarithmic ? c * Math.exp(offset) : c + offset * this.solubility(T);
  }

  /** Writes each face's m/s. Faces do not dissolve. */
  growth(T: number, c: number, rates: Float64Array): void {
    const isSupersaturated = this.enter(T, c);
    for (let f = 0; f < rates.length; f++) {
      const rate = isSupersaturated ? this.growthLaws[f]() : 0;
      if (!Number.isFinite(rate)) throw this.badRate(rate, ["material", "faces", f, "growth"]);
      rates[f] = Math.max(rate, 0);
    }
  }

  /** Per second, and per m3 or kg. */
  nucleation(T: number, c: number): number {
    const rate = this.nucleates && this.enter(T, c) ? this.nucleationLaw() : 0;
    if (rate >= 0 && rate < Infinity) return rate;
    throw this.badRate(rate, ["material", "nucleation"]);
  }

  /** Sets the conditions that the laws see, and tells whether they are supersaturated. */
  private enter(T: number, c: number): boolean {
    const { now, values } = this;
    now.sigma = values[5] = this.sigma(T, c);
    now.c = values[2] = c;
    now.S = values[4] = c / now.csat;
    return now.S > 1;
  }

  private badRate(rate: number, path: FieldPath): ComputationError {
    const { T, c, sigma } = this.now;
    const detail = `gave ${show(rate)} at T = ${show(T)} K, c = ${show(c)} and sigma = ${show(sigma)}. Check the law's range.`;
    return new ComputationError("invalid-rate", detail, path);
  }

  private compile(law: SolutionLaw, path: FieldPath, names: string[]): () => number {
    const { now, values } = this;
    if (typeof law === "function") return () => law(now);
    const compiled = compileOnPoints(readFormula(law, { names, path }), names, []).bind(new Float64Array(0));
    return () => compiled(values, values);
  }
}
