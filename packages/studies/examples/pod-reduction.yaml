# The matrices and the snapshots are synthetic.
ostwald: 1
study: model-reduction
title: A tube in a few modes
description: Snapshots of a dispersed tube give its modes, a small model, and a regulator that is checked on the full one.
model:
  A: { file: synthetic-tube-a.csv }
  B: { file: synthetic-tube-b.csv }
  C: { file: synthetic-tube-c.csv }
snapshots: { file: synthetic-tube-snapshots.csv }
share: 0.999
shareOf: values
time: { end: 50 s }
lqr: { outputWeight: 1, R: 0.25 }
