# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Unseeded precipitation
description: A burst of primary nucleation in a clear solution, until growth has used up the supersaturation.
parameters:
  barrier: 120
vessel: { volume: 250 mL }
crystal: { density: 4000 kg/m3, shapeFactor: 1 }
solute: { measure: kg/m3, initial: 600 mg/L, solubility: 15 mg/L }
kinetics:
  nucleation: 1e16*exp(-barrier/ln(S)^2)
  growth: 2e-9*(S - 1)
time: { end: 10 min, stopWhen: S < 1.05 }
