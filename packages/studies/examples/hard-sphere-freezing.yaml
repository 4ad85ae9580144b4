ostwald: 1
study: coexistence
title: The freezing of hard spheres
description: A rough freezing point of 108 hard spheres, from a ladder of states that the program chooses.
between: [fluid, solid]
potential: { name: hard-sphere }
particles: 108
standardError: 0.5 # 0.05 takes about ten times as long
