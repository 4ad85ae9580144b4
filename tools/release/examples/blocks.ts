/** A fenced block of a Markdown page. */
export interface Block {
  readonly language: string;
  readonly code: string;
  /** Of its opening fence, from 1. */
  readonly line: number;
  /** From the comments just above it, each `<!-- NAME: VALUE -->`. */
  readonly marks: Readonly<Partial<Record<(typeof MARKS)[number], string>>>;
}

const MARKS = ["not run", "file", "example"] as const;
const FENCED = /((?:^ *<!--.*-->\n+)*)^( *)```(\w*).*\n([\s\S]*?)^\2```$/gm;

export function blocksOf(page: string): Block[] {
  return [...page.matchAll(FENCED)].map(({ 1: comments, 2: indent, 3: language, 4: code, index }) => {
    const line = page.slice(0, index + comments.length).split("\n").length;
    const marks = [...comments.matchAll(/<!-- *(.*?) *-->/g)].map(([comment, text]) => {
      const [, name, value] = /^([a-z ]+): *(\S.*)$/.exec(text) ?? [];
      if (MARKS.some((mark) => mark === name)) return [name, value];
      throw new Error(`line ${line}: expected <!-- NAME: VALUE --> with one of ${MARKS.join(", ")}, got ${comment}`);
    });
    return { language, code: code.replace(new RegExp(`^${indent}`, "gm"), ""), line, marks: Object.fromEntries(marks) };
  });
}
