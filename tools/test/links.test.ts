import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { kindNames } from "../../packages/studies/src/kinds/kinds";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const DOCS = join(ROOT, "docs");

const inside = (folder, options = {}) => readdirSync(folder, options).map((name) => join(folder, name));
const readmes = ["packages", "apps", "tools"]
  .flatMap((name) => inside(join(ROOT, name)))
  .map((folder) => join(folder, "README.md"))
  .filter(existsSync);
const pages = [...inside(ROOT), ...inside(DOCS, { recursive: true }), ...readmes].filter((file) =>
  file.endsWith(".md"),
);

const proseOf = (page) => readFileSync(page, "utf8").replace(/^( *)```[\s\S]*?^\1```$/gm, "");

/** As GitHub makes them, where a repeated heading gets a number. */
function anchorsOf(page) {
  const names = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length;
    return earlier > 0 ? `${name}-${earlier}` : name;
  });
}

function linksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?\)/g)].map(([text, path, anchor]) => ({
    place: `${relative(ROOT, page)}: ${text.slice(2, -1)}`,
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

it("every relative link and anchor in the Markdown resolves", () => {
  const links = pages.flatMap(linksOf);
  expect(links.some(({ anchor }) => anchor)).toBe(true);
  const broken = links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(broken.map(({ place }) => place)).toEqual([]);
});

it("the manual's contents list every page", () => {
  const contents = join(DOCS, "README.md");
  const listed = [contents, ...linksOf(contents).map(({ file }) => file)];
  expect(pages.filter((page) => dirname(page) === DOCS && !listed.includes(page))).toEqual([]);
});

it("the page on the study format lists every kind", () => {
  const page = proseOf(join(DOCS, "study-format.md"));
  expect(kindNames().filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
