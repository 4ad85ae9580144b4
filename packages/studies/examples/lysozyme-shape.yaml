# The batch of Kwon et al. 2013. The cutoff, ten Kolmogorov lengths, is a stand-in for breakage.
ostwald: 1
study: shape-control
title: The shape of lysozyme crystals under control
description: >-
  The growth ratio of the two faces peaks near 14 °C. From 13 °C, the published one-step controller slides down the
  cold side of the peak and misses an aspect ratio of 0.85. Looking to the end of the batch, mpc crosses the peak.
material: lysozyme
vessel: { volume: 5 L, concentration: 47 mg/mL, temperature: 13 degC, jacketTimeConstant: 173 s }
aggregation:
  stirring:
    power: 30 mW/kg
    kinematicViscosity: 2.3e-6 m2/s
    impeller: { diameter: 6 cm, bladeHeight: 4 cm, blades: 3, bladeAngle: 40, tankDiameter: 12 cm, fillHeight: 12 cm }
  cutoff: 487 um
controller: { name: mpc, aspectRatio: 0.85 }
compare:
  - { name: one-step-mpc, aspectRatio: 0.85 }
noise: { measurement: 1 % }
time: { end: 20000 s }
