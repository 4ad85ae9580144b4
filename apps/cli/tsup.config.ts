export default { entry: ["src/bin.ts"], format: ["esm"], target: "node20", clean: true };
