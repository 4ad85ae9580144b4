# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Adding an antisolvent
description: An antisolvent lowers the solubility faster than it dilutes the solution.
vessel: { solvent: 1 kg }
crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
solute:
  measure: kg/kg
  initial: 200 g/kg
  solubility: 0.2*exp(-4*antisolvent) # antisolvent is its share of the solvent, here by mass
seeds: { mass: 10 g, shape: { lognormal: { median: 50 um, geometricSd: 1.3 } } }
feeds:
  - { flow: 10 g/min, antisolvent: 1, until: 100 min }
kinetics:
  growth: { powerLaw: { k: 15 um/min, order: 1 } }
  nucleation: { secondary: { k: 1e9, order: 2 } }
time: { end: 2 h }
