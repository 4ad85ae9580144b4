ostwald: 1
study: growth-table
title: Growth table of ibuprofen
description: Both faces are simulated on a grid of temperatures and saturation ratios, on every core.
faces: ibuprofen
temperature: { from: 15 degC, to: 30 degC }
saturationRatio: { from: 1.7, to: 2.3, points: 5 }
tolerance: 3e-3
