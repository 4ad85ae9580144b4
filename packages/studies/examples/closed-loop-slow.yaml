# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: closed-loop
title: MPC when crystals grow 30% more slowly
description: Crystals that grow more slowly than the model says make every fixed recipe miss its target, and MPC corrects for them.
model:
  study: crystallizer
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  seeds:
    mass: 15 g
    shape: { lognormal: { median: 60 um, geometricSd: 1.25 } }
  kinetics: # formulas are in SI
    growth: 1e-7*(S - 1)^1.2
    nucleation: 2e9*(S - 1)^2*m3
duration: 2 h
target: { crystalMass: 250 g }
limits:
  temperature: { min: 10 degC }
  coolingRate: 1 K/min
  supersaturation: 1.5
plant: { growth: 0.7 }
samples: 16
noise: { concentration: 0.5 %, temperature: 0.1 K }
