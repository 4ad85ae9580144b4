/** In ms. A run shorter than this shows no bar. */
const INTERVAL = 150;
const WIDTH = 30;

/** A bar on stderr, if that is a terminal. It draws from within the solver's calls, since no timer fires during a solve. */
export class ProgressBar {
  private drawnAt = performance.now();
  private visible = false;
  private readonly enabled = process.stderr.isTTY === true && process.env.TERM !== "dumb";

  readonly update = (fraction: number): void => {
    if (!this.enabled || performance.now() - this.drawnAt < INTERVAL) return;
    this.drawnAt = performance.now();
    this.visible = true;
    const done = Math.min(Math.max(fraction, 0), 1);
    const width = Math.max(0, Math.min(WIDTH, (process.stderr.columns || 80) - 18));
    const bar = "#".repeat(Math.round(done * width)).padEnd(width, "-");
    process.stderr.write(`\rSolving [${bar}] ${String(Math.floor(100 * done)).padStart(3)}%`);
  };

  clear(): void {
    if (this.visible) process.stderr.write("\r\u001b[K");
    this.visible = false;
  }
}
