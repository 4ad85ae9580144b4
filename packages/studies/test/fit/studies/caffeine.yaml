# Two seeded cooling runs of caffeine in water, measured by the Nagy group at Purdue and published with PharmaPy.
# The seed size was not measured: it and the shape factor are stand-in values.
ostwald: 1
study: fit
model:
  study: crystallizer
  vessel: { solvent: 350 g }
  crystal: { density: 1324 kg/m3, shapeFactor: 1 }
  solute: { measure: kg/kg, initial: 0.04727, solubility: factor*exp(9.97595 - 4094.26/T) }
  seeds:
    shape: { lognormal: { median: 50 um, geometricSd: 1.3 } }
  define:
    band: h0 + c*(1.49143 - 0.00538189*(T - 310.15)) # the calibration of the IR band
  kinetics:
    growth: kg*(S - 1)
    nucleation: kb*((S - 1)/0.3)^b
estimate:
  kg: { start: 1e-8 }
  kb: { start: 1e8 }
  b: { start: 8, min: 1, max: 40 }
  factor: { start: 1.05, min: 0.8, max: 1.3 }
data:
  - name: slow
    file: caffeine-high-seed-slow-cool-ir.csv
    time: { column: time }
    start: 8700 s # seeding
    conditions: { seeds.mass: 0.5713 g, h0: 0.0666 }
    temperature: { file: caffeine-high-seed-slow-cool-temperature.csv, column: external_temperature }
    observed:
      band: { column: band_height }
  - name: fast
    file: caffeine-low-seed-fast-cool-ir.csv
    time: { column: time }
    start: 8700 s
    end: 12500 s # then the vessel warms again, and crystals dissolve
    conditions: { seeds.mass: 0.1143 g, h0: 0.0623456 }
    temperature: { file: caffeine-low-seed-fast-cool-temperature.csv, column: external_temperature }
    observed:
      band: { column: band_height }
