/** Control characters but the line feed, and the marks that reorder text. */
const UNSAFE = /[^\P{Cc}\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text in which nothing can steer a terminal. The escapes are JSON's own, so JSON keeps its meaning. */
function harmless(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function print(text: string): void {
  process.stdout.write(harmless(text));
}

export function printError(text: string): void {
  process.stderr.write(harmless(text));
}

/** A reader that has left, as `head` does, is no fault. Any other failure to print is. */
export function watchStreams(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    printError(`error: cannot write to standard output: ${error.message}\n`);
    process.once("exit", () => {
      process.exitCode = 1;
    });
  });
}
