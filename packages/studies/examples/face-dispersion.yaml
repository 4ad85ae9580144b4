ostwald: 1
study: surface-growth
title: Growth-rate dispersion of ibuprofen
description: Crystals in one solution grow at different rates, each with its own offset of the supersaturation.
face: ibuprofen-001
temperature: 22 degC
concentration: 2 kg/kg # of ethanol
dispersion: true
