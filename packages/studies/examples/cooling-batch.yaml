# The seed table is synthetic, and the properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Seeded cooling batch
description: Seeds from a size table grow as the batch cools, while secondary nucleation adds fines.
vessel: { volume: 10 L }
crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
solute:
  measure: kg/m3
  initial: 101 g/L
  solubility: 30*exp(0.024*TC) # kg/m3; TC is in Celsius and T in kelvin
temperature: [[0 min, 50 degC], [60 min, 42 degC], [150 min, 15 degC], [180 min, 15 degC]]
seeds:
  mass: 15 g
  shape: { file: synthetic-seeds.csv }
kinetics: # formulas are in SI; S is c over the solubility
  growth: 3e-7*(S - 1)^1.2
  nucleation: 2e10*(S - 1)^2*m3
time: { end: 3 h }
