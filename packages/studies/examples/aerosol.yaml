# The rates are stand-in values.
ostwald: 1
study: population-balance
title: Coagulating aerosol
description: Droplets merge by Brownian motion while vapour condenses on them, with volume as the coordinate.
coordinate: volume
parameters:
  kB: 1.380649e-23 J/K
  temperature: 20 degC
  viscosity: 0.018 cP
  condensation: 0.5 1/h
initial:
  lognormal: { number: 1e6 /cm3, median: 0.01 um3, geometricSd: 2.5 }
growth: condensation*x
aggregation: 2*kB*temperature/(3*viscosity)*(x^(1/3) + y^(1/3))*(x^(-1/3) + y^(-1/3))
time: { end: 2 h }
