import { serveTeam } from "@ostwald/numerics/internal";

serveTeam(({ done, fault }) => (block) => {
  Atomics.add(done, block, 1);
  Atomics.store(done, done.length - 1, 1);
  Atomics.notify(done, done.length - 1);
  if (fault === "throw") throw new Error("a bug");
  if (fault === "exit") process.exit(1);
});
