# The dimensions and the rate constant are stand-in values of no real plant.
ostwald: 1
study: tubular-reactor
title: The best feed within its limits
description: An additive that decays slowly is to be cut to a third. The plan comes from the tube's response to a step.
parameters: { k: 0.2 1/h }
reactor: { length: 12 m, velocity: 0.4 m/min, dispersion: 40 cm2/s }
reaction: -k*U
discretization: { name: finite-difference, intervals: 100, step: 6 s, scheme: crank-nicolson }
transition: { from: 6 kg/m3, to: 2 kg/m3 }
controller: input-output
inputBounds: { min: 0 kg/m3, max: 4 kg/m3 }
holdTime: 1 min
inputWeight: 0.02
time: { end: 90 min }
