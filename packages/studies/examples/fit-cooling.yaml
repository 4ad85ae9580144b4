# The measurements are synthetic, and the properties are stand-in values of no real substance.
ostwald: 1
study: fit
title: Kinetics from two cooling batches
description: Growth and secondary nucleation are fitted to concentrations and mean sizes, under the measured temperatures.
model:
  study: crystallizer
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  seeds:
    shape: { file: synthetic-seeds.csv }
  kinetics: # formulas are in SI
    growth: kg*(S - 1)^g
    nucleation: kb*(S - 1)^2*m3
estimate:
  kg: { start: 1e-7 }
  g: { start: 1.5, min: 0.5, max: 3 }
  kb: { start: 1e9 }
data:
  file: synthetic-runs.csv
  run: Run
  time: { column: Time } # the headings give the units
  temperature: { column: Temperature }
  conditions:
    seeds.mass: { column: Seeds }
  observed:
    c: { column: Concentration, sd: 0.3 g/L }
    d43: { column: D43, sd: 3 um }
