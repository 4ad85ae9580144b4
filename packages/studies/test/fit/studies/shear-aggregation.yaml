# Aggregation and breakage in a Taylor-Couette cell at 75 rpm: points of Serra et al. (1997), as published with OpenQBMM.
# The power of size in the breakage rate and the equal fragments are stand-in choices.
ostwald: 1
study: fit
model:
  study: population-balance
  coordinate: length
  initial: { monodisperse: { number: 3.125e12 1/m3, size: 2 um } }
  aggregation: shear*(x + y)^3/6 # the shear rate times the collision efficiency
  breakage: { rate: kb*(x/40e-6)^3, daughters: symmetric }
  method: { name: qmom, nodes: 5 }
estimate:
  shear: { start: 10 1/s, scale: log }
  kb: { start: 1e-3 1/s, scale: log }
data:
  file: shear-aggregation-75rpm.dat
  time: { column: 1, unit: s }
  observed:
    relativeSize: { column: 2, expression: d43/2e-6 }
