# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Three cooled tanks in series
description: Each tank overflows into a colder one, crystals included, from start-up to the steady state.
vessel: { volume: 10 L }
crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
solute: { measure: kg/m3, initial: 90 g/L, solubility: 30*exp(0.024*TC) }
feeds:
  - { flow: 20 L/h, concentration: 110 g/L }
kinetics:
  growth: { powerLaw: { k: 0.5 um/s, order: 1 } }
  nucleation: { powerLaw: { k: 2e7 /m3/s, order: 2 } }
stages:
  - { temperature: 40 degC }
  - { temperature: 28 degC, solute: { initial: 70 g/L } }
  - { temperature: 15 degC, solute: { initial: 50 g/L }, vessel: { volume: 15 L } }
time: { end: 5 h, outputs: { count: 41 } }
