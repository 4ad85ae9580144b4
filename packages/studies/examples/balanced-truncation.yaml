# The matrices are synthetic.
ostwald: 1
study: model-reduction
title: A tube by balanced truncation
description: The 40 states of a dispersed tube are cut to the fewest that meet a guaranteed bound on the error.
model:
  A: { file: synthetic-tube-a.csv }
  B: { file: synthetic-tube-b.csv }
  C: { file: synthetic-tube-c.csv }
tolerance: 1e-3
