# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Dissolving the fines
description: Warming a slurry dissolves its fines, and cooling puts their mass onto the larger crystals.
vessel: { solvent: 2 kg }
crystal: { density: 1500 kg/m3, shapeFactor: 0.6 }
solute:
  measure: kg/kg
  initial: 100 g/kg
  solubility: 0.1 + 0.002*(TC - 20)
temperature: [[0 min, 20 degC], [20 min, 30 degC], [40 min, 30 degC], [100 min, 20 degC]]
seeds:
  mass: 100 g
  shape:
    - lognormal: { number: 10, median: 15 um, geometricSd: 1.3 }
    - lognormal: { number: 1, median: 120 um, geometricSd: 1.25 }
kinetics:
  growth: { powerLaw: { k: 20 um/min, order: 1 } }
  dissolution: { powerLaw: { k: 60 um/min, order: 1 } }
time: { end: 2 h }
