# The properties and kinetics are stand-in values of no real substance.
ostwald: 1
study: crystallizer
title: Ostwald ripening
description: In a slurry left to stand, small crystals dissolve and large ones grow.
vessel: { volume: 1 L }
crystal: { density: 1400 kg/m3, shapeFactor: 0.52 }
solute: { measure: kg/m3, initial: 1.005 g/L, solubility: 1 g/L }
seeds: { mass: 10 g, shape: { lognormal: { median: 1 um, geometricSd: 1.3 } } }
ripening: { capillaryLength: 5 nm }
define:
  diffusion: 1.4e-12*(c/csat - 1)/x # here csat is that of a crystal of size x
kinetics: { growth: diffusion, dissolution: diffusion }
time: { end: 2 h }
