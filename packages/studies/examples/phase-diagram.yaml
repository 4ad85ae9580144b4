ostwald: 1
study: phase-diagram
title: The Lennard-Jones phase diagram
description: A rough diagram of 108 Lennard-Jones particles, with the critical point and the freezing line.
potential: { name: lennard-jones, n: 6 }
particles: 108
temperatures: { from: 1, to: 1.5, points: 5 } # from 0.6 it takes in the triple point
standardError: 0.05
