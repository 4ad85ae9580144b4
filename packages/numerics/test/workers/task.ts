import { InputError, Random } from "@ostwald/numerics";

export const prepare = (seed) => (task) => {
  if (task === "spin") for (;;);
  if (task === "exit") process.exit(3);
  if (task === "bug") throw new RangeError("a bug");
  if (task < 0) throw new InputError("negative", `got ${task}`, ["tasks", 1]);
  const random = new Random(seed, task);
  return Float64Array.from({ length: 3 }, () => random.normal());
};
