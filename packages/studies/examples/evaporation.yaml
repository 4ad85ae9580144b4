# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Boiling down a brine
description: The solubility hardly depends on temperature, so the crystals come from boiling off solvent.
vessel: { solvent: 10 kg }
crystal: { density: 2100 kg/m3, shapeFactor: 1 }
solute: { measure: kg/kg, initial: 0.38, solubility: 0.38 }
seeds: { mass: 50 g, shape: { lognormal: { median: 100 um, geometricSd: 1.3 } } }
evaporation: 2 kg/h
kinetics:
  growth: { powerLaw: { k: 2 um/s, order: 1 } }
  nucleation: { secondary: { k: 2e10, order: 2 } }
time: { end: 3 h }
