# The tube of Li and Christofides (2008), table 2, in its dimensionless units.
ostwald: 1
study: tubular-reactor
title: A change of product with a second-order reaction
description: LQR is designed on the collocation model, linearized at the final state, and applied to the nonlinear reactor.
parameters: { k: 0.05 }
reactor: { length: 1, velocity: 0.2, dispersion: 0.02 }
reaction: -2*k*U^2
discretization: { name: collocation, nodes: 50 }
transition: { from: 0.2, to: 0.5 }
inputWeight: 0.01
time: { end: 15 }
