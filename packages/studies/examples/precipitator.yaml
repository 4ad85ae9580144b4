# The rates are those that Bhatia and Chakraborty (1992) fitted for nickel ammonium sulfate.
# They give no residence time: this one follows from their phi of 78.81.
ostwald: 1
study: precipitator
title: Agglomeration in a continuous precipitator
description: The steady sizes of nickel ammonium sulfate that nucleates, grows and agglomerates in a stirred tank.
residenceTime: 0.249656 h
nucleationRate: 1.64e9 /L/h
growthRate: 409.2 um/h
kernel: 7.71e-7 L/h
