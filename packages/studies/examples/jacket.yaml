# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Cooling through a jacket
description: The vessel lags its jacket, and the heat of crystallization warms it as the crystals take off.
vessel: { solvent: 5 kg }
crystal: { density: 2100 kg/m3, shapeFactor: 1 }
solute: { measure: kg/kg, initial: 0.5, solubility: 0.13 + 0.005*TC + 1e-4*TC^2 }
temperature: 40 degC # at the start
jacket:
  temperature: [[0 min, 40 degC], [20 min, 20 degC]]
  UA: 40 W/K
  heatCapacity: 4.6 kJ/(kg K) # per kg of solvent
  heatOfCrystallization: 300 kJ/kg
seeds: { mass: 1 g, shape: { lognormal: { median: 100 um, geometricSd: 1.3 } } }
kinetics:
  growth: { powerLaw: { k: 2 um/s, order: 1.3 } }
  nucleation: { secondary: { k: 5e9, order: 2 } }
time: { end: 90 min }
