/** A result beside what it should be. */
export interface Check {
  readonly name: string;
  readonly expected: string;
  readonly found: string;
  readonly passed: boolean;
}

/** A check of the whole program that is too long for the tests. */
export interface Reproduction {
  readonly name: string;
  run(): Promise<Check[]>;
}
