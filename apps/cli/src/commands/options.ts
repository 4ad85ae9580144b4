// What the commands' options have in common.
import { InvalidArgumentError } from "commander";

export interface StudyFlags {
  readonly example?: string;
  readonly json?: boolean;
  readonly out?: string;
  readonly overwrite?: boolean;
}

export const OVERWRITE = ["--overwrite", "replace an earlier result in the folder"] as const;

export function matching(pattern: RegExp, expected: string): (text: string) => string {
  return (text) => {
    if (pattern.test(text)) return text;
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

export const folderName = matching(/^(?!--)./s, "the name of a folder");

export function countUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from 1 to ${most}.`);
  };
}
