# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Feeding a seeded vessel
description: A concentrated solution runs into a cool, seeded vessel for an hour, and its solute grows onto the seeds.
vessel: { volume: 2 L, capacity: 6 L }
crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
solute: { measure: kg/m3, initial: 50 g/L, solubility: 50 g/L }
seeds: { mass: 20 g, shape: { lognormal: { median: 60 um, geometricSd: 1.3 } } }
feeds:
  - { flow: 3 L/h, concentration: 120 g/L, until: 1 h }
kinetics:
  growth: { powerLaw: { k: 12 um/min, order: 1 } }
  nucleation: { secondary: { k: 2e8, order: 2 } }
time: { end: 90 min }
