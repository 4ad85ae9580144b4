// The built demo on a plain file server, and a browser to open it in. For its tests and its benchmark.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { type Browser, chromium } from "playwright-core";

/** OSTWALD_DEMO names another build of the demo. */
const DIST = process.env.OSTWALD_DEMO ?? fileURLToPath(new URL("../../apps/demo/dist", import.meta.url));
const SUB_PATH = "/some/sub-path/";
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export const CHROMIUM = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find(existsSync);

export interface Site {
  readonly address: string;
  readonly browser: Browser;
  /** The gzipped size of all the files that were asked for so far, each counted once. */
  compressedBytes(): number;
  close(): Promise<void>;
}

/** Serves the demo from a sub-path of the loopback address, with no header but the type. */
export async function openSite(): Promise<Site> {
  const served = new Map<string, Buffer>();
  const server = createServer(({ url = "" }, response) => {
    const { pathname } = new URL(url, "http://127.0.0.1");
    const file = join(DIST, pathname.slice(SUB_PATH.length) || "index.html");
    if (!pathname.startsWith(SUB_PATH) || !TYPES[extname(file)] || !existsSync(file))
      return void response.writeHead(404).end();
    const content = served.get(file) ?? readFileSync(file);
    served.set(file, content);
    response.writeHead(200, { "content-type": TYPES[extname(file)] }).end(content);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`,
    browser,
    compressedBytes: () => [...served.values()].reduce((sum, content) => sum + gzipSync(content).length, 0),
    async close() {
      await browser.close();
      server.close();
    },
  };
}
