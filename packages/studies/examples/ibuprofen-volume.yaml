# The batch of Nayhouse 2015, chapter 7. The sizes of the seeds and the mass of solvent are stand-ins.
ostwald: 1
study: shape-control
title: A quick and narrow batch of ibuprofen
description: >-
  Each seed grows at its own rate. The spread counts least at high supersaturation, so mpc rides the limit until the
  mean volume is reached. The published controller sees past that volume, warms early and ends broadest.
material: ibuprofen
vessel: { solvent: 300 g, concentration: 2, temperature: 20 degC, jacketTimeConstant: 14 s }
seeds: { count: 5.0e6, sizes: [10 um, 10 um] }
controller: mpc
compare: [volume-mpc, constant-temperature, constant-supersaturation]
time: { end: 10 min, meanVolume: 3.375e6 um3 }
