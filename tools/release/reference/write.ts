// npm run reference: writes the generated pages of the manual.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { writeText } from "../shell";
import { ROOT } from "../workspace";
import { GENERATED_FOLDERS, referencePages } from "./pages";

const pages = await referencePages();
for (const folder of GENERATED_FOLDERS) rmSync(join(ROOT, folder), { recursive: true, force: true });
for (const [path, text] of pages) writeText(join(ROOT, path), text);
console.log(`Wrote ${pages.size} pages to ${GENERATED_FOLDERS.join(" and ")}.`);
