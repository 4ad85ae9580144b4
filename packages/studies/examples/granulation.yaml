# All values are stand-ins.
ostwald: 1
study: population-balance
title: Granules of two components
description: Particles rich in an active substance and particles rich in filler merge and break, and so become uniform.
coordinate: [active, filler]
parameters:
  typical: 1 ug
define:
  size: (active + filler)/typical
mass: active + filler
initial:
  - lognormal: { number: 1e8 /kg, median: [1 ug, 0.05 ug], geometricSd: [1.4, 1.4] }
  - lognormal: { number: 2e8 /kg, median: [0.05 ug, 2 ug], geometricSd: [1.4, 1.4] }
aggregation: 4e-11*(size^(1/3) + partner(size)^(1/3))^2
breakage: { rate: 2e-4*size }
time: { end: 10 min }
method: { name: cqmom, nodes: [4, 3] }
