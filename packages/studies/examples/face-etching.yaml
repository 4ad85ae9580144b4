# The rates are stand-in values of no real substance.
ostwald: 1
study: surface-growth
title: A face that grows, then dissolves
description: A face with rate laws of your own grows, dissolves while the solution is warm, and grows again.
parameters: { k: 0.5 1/s }
face:
  adsorption: k*S
  desorption: k*exp(2*bondEnergy/T) # in balance with adsorption at S = 1
  bondEnergy: 300 K
solubility: 20*exp(0.04*TC)
concentration: 60 mg/mL
temperature: [[0 min, 15 degC], [3 min, 15 degC], [5 min, 40 degC], [7 min, 40 degC], [7 min, 20 degC]]
layerThickness: 1 nm
lattice: 40
time: { end: 10 min }
