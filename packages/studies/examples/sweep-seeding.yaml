# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: sweep
title: Seed mass and batch time
description: A grid of cooling batches shows how more seed and a slower ramp change the product's size.
model:
  study: crystallizer
  parameters: { ramp: 3 h }
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  temperature: [[0 min, 50 degC], [ramp, 15 degC]]
  seeds: { mass: 15 g, shape: { lognormal: { median: 80 um, geometricSd: 1.3 } } }
  kinetics: { growth: 3e-7*(S - 1)^1.2, nucleation: 2e10*(S - 1)^2*m3 }
  time: { end: ramp }
  distribution: false # moments alone are far quicker
vary:
  ramp: [1 h, 2 h, 4 h]
  seeds.mass: { from: 1 g, to: 100 g, points: 13, scale: log }
outputs: [d43, m0]
