# The properties, the kinetics and their spreads are stand-in values of no real substance.
ostwald: 1
study: sweep
title: Uncertain kinetics
description: Random draws of the kinetics and the seed mass give percentiles of the product's size, and show which matters most.
model:
  study: crystallizer
  parameters: { kg: 3e-7, kb: 2e10 }
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  temperature: [[0 min, 50 degC], [3 h, 15 degC]]
  seeds: { mass: 15 g, shape: { lognormal: { median: 80 um, geometricSd: 1.3 } } }
  kinetics: { growth: kg*(S - 1)^1.2, nucleation: kb*(S - 1)^2*m3 }
  time: { end: 3 h }
  distribution: false
vary:
  kg: { lognormal: { median: 3e-7, geometricSd: 1.2 } }
  kb: { logUniform: [5e9, 8e10] }
  seeds.mass: { normal: { mean: 15 g, sd: 1 g } }
samples: 200
seed: 1
outputs: [d43]
