# The rates are synthetic: those of the lysozyme preset (phi 1077 K, bondEnergy 227 K), to two or three digits.
ostwald: 1
study: surface-fit
title: Energies from growth rates
description: The two energies of a face are calibrated to growth rates at five temperatures.
face: lysozyme-110
fit:
  - { name: phi, start: 950 K }
  - { name: bondEnergy, start: 180 K }
data:
  - { temperature: 24.2 degC, concentration: 47 mg/mL, rate: 0.118 um/min, sd: 0.001 um/min }
  - { temperature: 23 degC, concentration: 45 mg/mL, rate: 0.147 um/min, sd: 0.001 um/min }
  - { temperature: 20 degC, concentration: 47 mg/mL, rate: 0.321 um/min, sd: 0.002 um/min }
  - { temperature: 14 degC, concentration: 47 mg/mL, rate: 0.84 um/min, sd: 0.005 um/min }
  - { temperature: 4 degC, concentration: 47 mg/mL, rate: 2.25 um/min, sd: 0.01 um/min }
lattice: 20
tolerance: 3e-3
