# The counts are synthetic, and the properties are stand-in values of no real substance.
ostwald: 1
study: msmpr-fit
title: Rates from a steady precipitator
description: Nucleation, growth and agglomeration are fitted to one size analysis, and checked against the magma density.
residenceTime: 10 min
data:
  file: synthetic-oversize.csv
  size: { column: size } # the headings give the units
  oversize: { column: oversize }
crystal: { density: 2200 kg/m3 }
magmaDensity: 24 g/L
