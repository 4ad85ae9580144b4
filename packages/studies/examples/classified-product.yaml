# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: A continuous crystallizer with classified product
description: Fines are dissolved and returned, and large crystals leave three times as fast as the liquid.
vessel: { volume: 20 L }
crystal: { density: 1400 kg/m3, shapeFactor: 0.5 }
solute: { measure: kg/m3, initial: 105 g/L, solubility: 100 g/L }
feeds:
  - { flow: 40 L/h, concentration: 150 g/L }
product: # without a flow it overflows
  classification: 2 + tanh((x - 4e-4)/1e-4)
finesLoop:
  flow: 80 L/h
  classification: exp(-(x/6e-5)^2)
kinetics:
  growth: { powerLaw: { k: 1 um/s, order: 1 } }
  nucleation: { powerLaw: { k: 1e8 /m3/s, order: 2 } }
time: { end: 5 h }
