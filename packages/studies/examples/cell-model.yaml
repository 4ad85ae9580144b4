ostwald: 1
study: cell-model
title: A fluid in the cell field
description: One state of 108 Lennard-Jones particles, in a field that favours one particle in each cell of an fcc lattice.
potential: { name: lennard-jones, n: 6 }
particles: 108
reducedTemperature: 2
betaPressure: 3
field: 1
sweeps: 10000
