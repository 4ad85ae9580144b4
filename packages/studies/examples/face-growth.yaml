ostwald: 1
study: surface-growth
title: The (110) face of lysozyme
description: Kinetic Monte Carlo gives the growth rate of one face to 0.1%, and a map of its surface.
face: lysozyme-110
temperature: 22 degC
concentration: 47 mg/mL
tolerance: 1e-3
