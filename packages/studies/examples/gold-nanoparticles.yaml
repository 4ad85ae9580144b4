# The kinetics are those of Gunawan, Fusman and Braatz (2008), example 2. x is a particle's radius.
# The stability ratio is a stand-in value: the paper's formula for it switches coagulation off.
ostwald: 1
study: population-balance
title: Gold nanoparticles
description: Citrate reduces auric chloride, and the gold nucleates, grows and coagulates until 99% has reacted.
coordinate: length
parameters:
  molar: 1 mol/L
  gold: 3e-4 mol/L
  citrateRatio: 2
  kc: 1250 L/mol/s
  kd: 400 L/mol/s
  ks: 1 1/s
  kh: 6.5e-5 L/cm2/s
  kn: 1e33 1/L/s
  molarDensity: 0.1 mol/cm3
  nucleus: 2 nm
  kB: 1.380649e-23 J/K
  temperature: 373.15 K
  viscosity: 0.279 cP
  stabilityRatio: 2000
define:
  births: 2*kn*(max(aurous, 0)/molar)^3*(ketone/molar)^2
  auricFormed: kh*aurous*m2 + 2/3*pi*nucleus^3*molarDensity*births
  byCitrate: kc*citrate*auric
  byAcetone: kd*acetone*auric
growth: kh*aurous/(2*pi*molarDensity)
nucleation: { rate: births, size: nucleus }
aggregation: 2*kB*temperature/(3*viscosity*stabilityRatio)*(1/x + 1/y)*(x + y)
states:
  auric: { initial: gold, rate: auricFormed - byCitrate - byAcetone }
  citrate: { initial: citrateRatio*gold, rate: -byCitrate }
  aurous: { initial: 0 mol/L, rate: byCitrate + byAcetone - 3*auricFormed }
  ketone: { initial: 0 mol/L, rate: byCitrate - ks*ketone }
  acetone: { initial: 0 mol/L, rate: ks*ketone - byAcetone/4 }
time: { end: 20 min, stopWhen: auric + aurous <= 0.01*gold }
