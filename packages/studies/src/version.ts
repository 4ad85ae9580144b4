import { version } from "../package.json";

/** The version of this package, which every result records. */
export const VERSION: string = version;
