/** One line of the table. */
export interface Comparison {
  readonly title: string;
  /** The product's figure and the one that it is measured against, in `unit`. */
  readonly product: number;
  readonly baseline: number;
  /** Default `s`. */
  readonly unit?: "s" | "MB";
  /** The least that `baseline / product` may be. Without it the line only informs. */
  readonly target?: number;
  /** What else was measured, such as the errors of both answers. */
  readonly note?: string;
}

export interface Benchmark {
  /** The name to give after `npm run bench`. */
  readonly name: string;
  /** Throws `Skipped` if a tool is missing, and any other error if the answers disagree. */
  run(): Comparison[] | Promise<Comparison[]>;
}

/** A benchmark cannot run on this machine. The message is the reason. */
export class Skipped extends Error {}

/** Fails the benchmark unless the product's answer is within `relative` of the baseline's. */
export function requireAgreement(what: string, product: number, baseline: number, relative: number): void {
  if (Math.abs(product - baseline) <= relative * Math.abs(baseline)) return;
  throw new Error(`${what} is ${product}, but the baseline has ${baseline} (allowed: ${relative} relative)`);
}

/** The processor time of this process, which other load disturbs less than it does the clock. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The least processor time of `repeats` calls, and the last result. */
export function timeBest<Result>(repeats: number, action: () => Result): { seconds: number; result: Result } {
  let seconds = Infinity;
  for (let repeat = 1; ; repeat++) {
    const start = cpuSeconds();
    const result = action();
    seconds = Math.min(seconds, cpuSeconds() - start);
    if (repeat >= repeats) return { seconds, result };
  }
}
