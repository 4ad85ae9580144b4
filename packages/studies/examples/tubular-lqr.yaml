# The tube of Li and Christofides (2008), table 1, in its dimensionless units.
ostwald: 1
study: tubular-reactor
title: A change of product in a tubular reactor
description: LQR on 10 POD modes of a 201-node model overshoots the feed at first, and so brings the outlet over sooner.
reactor: { length: 1, velocity: 0.5, dispersion: 0.01 }
discretization: { name: finite-difference, intervals: 200, step: 0.001 }
transition: { from: 0, to: 1 }
reduction: { modes: 10, snapshotsUntil: 4 }
inputWeight: 0.25
time: { end: 6 }
