# The rates are stand-in values.
ostwald: 1
study: population-balance
title: Wet milling
description: Large particles break faster than small ones, each into two fragments, and the mass stays the same.
coordinate: length
parameters:
  reference: 200 um
  rate: 0.5 1/min # at the reference size
initial:
  normal: { mean: 300 um, sd: 40 um }
  scale: { m0: 1e6 /L }
breakage:
  rate: rate*(x/reference)^3
  daughters: 12*z*(1 - z) # mostly near halves; z is a fragment's share of its parent's mass
time: { end: 15 min }
