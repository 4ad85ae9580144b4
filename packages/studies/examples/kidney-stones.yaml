# The three rate laws are those of Hounslow, Ryall and Marshall (1988), whose clock reads 10 min at the start.
# The seeds, concentrations, solubility product, activity coefficient and density are stand-in values.
# For the paper's 13 classes, add: method: { name: hounslow, growth: three-point, grid: { from: 2 um, cells: 13 } }
ostwald: 1
study: population-balance
title: Kidney stones
description: Calcium oxalate seeds grow and aggregate in a batch while small crystals grow into the counter's view.
coordinate: length
parameters:
  molar: 1 mol/L
  growthConstant: 430 um/min
  kernelConstant: 8.95 uL/min
  sourceRate: 1.53 1/uL/min
  sourceDecay: 13.1 min
  firstCount: 10 min
  solubilityProduct: 2.2e-9*molar^2
  activity: 0.32
  density: 2200 g/L
  molarMass: 146.1 g/mol
define:
  excess: (oxalate - solubilityProduct/(activity^2*calcium))/molar
initial:
  lognormal: { number: 80 /uL, median: 5 um, geometricSd: 1.5 }
growth: growthConstant*excess
aggregation: kernelConstant*excess
nucleation:
  rate: sourceRate*exp(-(t + firstCount)/sourceDecay)
  size: 2 um
states:
  oxalate: { initial: 2e-4 mol/L, perMassFormed: -pi/6*density/molarMass }
  calcium: { initial: 1e-3 mol/L, perMassFormed: -pi/6*density/molarMass }
time: { end: 90 min }
