# The rates are stand-in values.
ostwald: 1
study: population-balance
title: Start-up of a continuous crystallizer
description: A lightly seeded tank settles to a steady state, with the solute as a coupled state.
coordinate: length
parameters:
  tau: 30 min
  feedConcentration: 120 kg/m3
  solubility: 100 kg/m3
  density: 1400 kg/m3
  shapeFactor: 0.5
define:
  s: max(c/solubility - 1, 0)
initial:
  lognormal: { number: 100 /mL, median: 60 um, geometricSd: 1.4 }
growth: 1e-6*s
nucleation: 2e8*s^2
removal: 1/tau
states:
  c:
    initial: feedConcentration
    rate: (feedConcentration - c)/tau
    perMassFormed: -density*shapeFactor
time: { end: 8*tau }
