# The bodies are synthetic.
ostwald: 1
study: electrostatics
title: A charged dumbbell meets a neutral, polar sphere
description: The sphere turns its negative side to the dumbbell and is attracted, until the cost of displacing water takes over.
bodies:
  - spheres: [{ radius: 10 angstrom, atAngstrom: [0, 0, -5] }, { radius: 8 angstrom, atAngstrom: [0, 0, 6] }]
    sites: [{ charge: 4, atAngstrom: [0, 0, 8] }, { charge: -2, atAngstrom: [4, 0, -7] }]
  - radius: 9 angstrom
    sites: [{ charge: -0.5, atAngstrom: [0, 0, -3] }, { charge: 0.5, atAngstrom: [0, 0, 3] }]
permittivity: { inside: 4 }
ionicStrength: 0.05 M
temperature: 25 degC
separations: [26 angstrom, 28 angstrom, 31 angstrom, 36 angstrom, 45 angstrom]
tolerance: 0.05
surfaceFile: ply # the surface and its potential, for a viewer
