# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: optimal-cooling
title: A cooling recipe within a plant's limits
description: Direct optimization finds the recipe with the largest mean size for a given mass, and compares it with two common policies.
model:
  study: crystallizer
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  seeds:
    mass: 15 g
    shape: { lognormal: { median: 60 um, geometricSd: 1.25 } }
  kinetics: # formulas are in SI
    growth: 3e-7*(S - 1)^1.2*exp(2500*(1/310 - 1/T))
    nucleation: 4e11*(S - 1)^3*m3
  distribution: true
duration: 3 h
objective: largest-mean-size
target: { crystalMass: 520 g }
limits:
  temperature: { min: 5 degC }
  coolingRate: 1 K/min
  supersaturation: 1.3
