import { EMBEDDED } from "./generated/examples";

/** A bundled study. Its data are synthetic. */
export interface Example {
  readonly name: string;
  /** A sentence on what it shows. */
  readonly description: string;
  /** The study, as YAML. */
  readonly text: string;
  /** The text of each file that the study names, by that name. */
  readonly files: Readonly<Record<string, string>>;
}

/** The first is the one to start with. */
export const EXAMPLES: readonly Example[] = EMBEDDED;
