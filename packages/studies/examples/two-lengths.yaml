# The growth laws are those of Gunawan, Fusman and Braatz (2008) for KDP, with lengths in um and times in s.
# The seeds, the starting concentration, the nucleation constant and the basis (per g of water) are stand-in values.
ostwald: 1
study: population-balance
title: KDP crystals with two lengths
description: Prisms of width L1 and length L2 grow and nucleate in a cooled batch, and so change their shape.
coordinate: [L1, L2]
define:
  celsius: 32 - 4*(1 - exp(-t/310))
  s: c/(9.3027e-5*celsius^2 - 9.7629e-5*celsius + 0.2087) - 1
  volume: L1^2*L2 - 2/3*L1^3
mass: volume
initial:
  normal: { number: 2e5, mean: [20, 22], sd: [1.5, 2], correlation: 0.6 }
growth:
  - 12.1*s^1.48*(0.1 + 0.06*L1)
  - 100.75*s^1.74*(0.1 + 0.06*L2)
nucleation: 1e-3*integral(volume)*s^2.04
states:
  c: { initial: 0.307, perMassFormed: -2.338e-12 }
time: { end: 120 }
method: finite-volume
verify: true
