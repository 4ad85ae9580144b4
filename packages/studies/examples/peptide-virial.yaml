# The structure is synthetic: an ideal helix of 14 residues. The polarizabilities are stand-in values.
ostwald: 1
study: virial
title: Salt screens a charged peptide
description: The second virial coefficient of a helical peptide falls towards its hard core as salt screens its charge.
structure: { file: synthetic-helix.pdb }
pH: 7
temperature: 25 degC
ionicStrength: [0.05 M, 0.15 M, 0.45 M]
tolerance: 0.05 # the standard error, as a share of the hard core
