packages: ["packages/*", "apps/*", "tools"]
engineStrict: true
onlyBuiltDependencies: [esbuild]
# The tools are dependencies of tools/, so that the root package has none. Hoisting puts them on every package's path.
publicHoistPattern:
  - "@biomejs/biome"
  - "@changesets/cli"
  - "@types/node"
  - assemblyscript
  - fast-check
  - playwright-core
  - pnpm
  - tsup
  - tsx
  - turbo
  - typescript
  - vitest
