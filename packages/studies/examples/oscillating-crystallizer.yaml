# The properties and kinetics are stand-in values of no real substance.
# The classification is that of Grosch (2007), equation 43.
ostwald: 1
study: crystallizer
title: When fines removal sets a crystallizer oscillating
description: The steady state of a continuous crystallizer along its fines flow, and the flow at which it starts to swing.
parameters:
  finesFlow: 2 m3/h
vessel: { volume: 1 m3 }
crystal: { density: 1521.34 kg/m3, shapeFactor: 0.5 }
solute: { measure: kg/m3, initial: 101 kg/m3, solubility: 100 kg/m3 }
feeds:
  - { flow: 0.8 m3/h, concentration: 324.4 kg/m3 }
product: overflow
finesLoop:
  flow: finesFlow
  classification: (1 - tanh(5*(x/1e-4 - 1)))/2 + (1 + tanh(7.5*(x/9e-4 - 1)))/4
kinetics:
  growth: { powerLaw: { k: 12.32 mm/h, order: 1 } }
  nucleation: { powerLaw: { k: 1.072e20 /m3/h, order: 5 } }
time: steady
continuation: { parameter: finesFlow, from: 0 m3/h, to: 5 m3/h }
