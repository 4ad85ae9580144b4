// Studies to start from, around a file of the user's.
import { stringify } from "yaml";
import { type Draft, exampleNamed } from "../study/draft";
import { withValues } from "../workbench/edit-text";
import type { SeedShape } from "./size-file";

export function batchSeededBy(shape: SeedShape, bytes: Uint8Array): Draft {
  const example = exampleNamed("cooling-batch")?.text.replace(/^#.*\n/, "") ?? "";
  const text = withValues(example, [
    [["title"], `A batch seeded by ${shape.file}`.slice(0, 200)],
    [
      ["description"],
      "The seeds are yours. The properties and kinetics are stand-in values: put in those of your substance.",
    ],
    [["seeds", "shape"], shape],
  ]);
  return { text, files: new Map([[shape.file, bytes]]) };
}

export function virialOf(file: string, bytes: Uint8Array): Draft {
  const text = stringify(
    {
      ostwald: 1,
      study: "virial",
      title: `Second virial coefficient of ${file}`.slice(0, 200),
      description: "A first, rough look. Set the pH and the salt to those of your solution, and tighten the tolerance.",
      structure: { file },
      pH: 7,
      temperature: "25 degC",
      ionicStrength: "0.15 M",

      tolerance: 0.1,
    },
    { lineWidth: 0 },
  );
  return { text, files: new Map([[file, bytes]]) };
}
