# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: optimal-cooling
title: The least nucleated mass, in closed form
description: With power laws and a size factor, the minimum principle gives the best recipe and bounds on its cost.
model:
  study: crystallizer
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  seeds:
    mass: 15 g
    shape: { lognormal: { median: 60 um, geometricSd: 1.25 } }
  kinetics: # formulas are in SI
    growth: { powerLaw: { k: 1 um/s, order: 1 }, sizeFactor: (1 + 2000*x)^0.5 }
    nucleation: { secondary: { k: 2e12, order: 2.5 } }
  distribution: true
duration: 2 h
target: { seedMass: 400 g }
limits: { supersaturation: 1.15 }
