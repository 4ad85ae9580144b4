# Problem 1 of Qamar 2011, in SI. The paper leaves the width of the classification unclear; this is one reading.
ostwald: 1
study: crystallizer
title: Fines dissolution with dead time
description: A side stream takes the fines through a heated pipe, and returns them as solute 12 minutes later.
vessel: { solvent: 0.8017 kg }
crystal: { density: 1250 kg/m3, shapeFactor: 0.029 }
solute:
  measure: mass-fraction
  initial: 0.09915/(0.09915 + 0.8017)
  solubility: 0.090681
seeds:
  mass: 2.5 g
  shape: { normal: { mean: 1.4 mm, sd: 0.32 mm } }
kinetics:
  growth: { powerLaw: { k: 13.7 um/min, order: 0.73 } }
  nucleation: { secondary: { k: 3.42e7 1/m3/min, order: 2.35 } }
parameters: { width: 0.767764418633 mm }
finesLoop:
  flow: 20 mL/min
  pipeVolume: 240 mL
  classification: 0.6*exp(-(x/width)^2) # the share of the crystals of each size that the stream takes along
  vesselVolume: 1 L
  solutionDensity: 1000 kg/m3
time: { end: 800 min }
