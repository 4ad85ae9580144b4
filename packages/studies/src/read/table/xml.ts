const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function unescapeXml(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(amp|lt|gt|quot|apos|#\d{1,7}|#x[\da-fA-F]{1,6});/g, (_, name: string) =>
    name[0] === "#" ? String.fromCodePoint(Math.min(Number(`0${name.slice(1)}`), 0x10ffff)) : ENTITIES[name],
  );
}

/**
 * Calls `visit` for each tag, with its name (no prefix; "/row" for a closing one), its whole text, and the text that
 * follows it. It takes one pass, and expands no entity that a file declares.
 */
export function scanXml(xml: string, visit: (name: string, tag: string, text: string) => void): void {
  for (let open = xml.indexOf("<"); open >= 0; ) {
    const close = xml.indexOf(">", open);
    if (close < 0) return;
    const closing = xml[open + 1] === "/";
    let start = closing ? open + 2 : open + 1;
    let end = start;
    for (; end < close && xml.charCodeAt(end) > 32 && xml[end] !== "/"; end++) if (xml[end] === ":") start = end + 1;
    const next = xml.indexOf("<", close);
    const name = xml.slice(start, end);
    visit(
      closing ? `/${name}` : name,
      xml.slice(open, close),
      xml[close - 1] === "/" ? "" : xml.slice(close + 1, next),
    );
    open = next;
  }
}

/** The value of an attribute of a tag, whatever its prefix. */
export function attribute(tag: string, name: string): string | undefined {
  for (let at = tag.indexOf(`${name}=`); at > 0; at = tag.indexOf(`${name}=`, at + 1)) {
    if (tag.charCodeAt(at - 1) > 32 && tag[at - 1] !== ":") continue;
    const quote = at + name.length + 1;
    return unescapeXml(tag.slice(quote + 1, tag.indexOf(tag[quote], quote + 1)));
  }
  return undefined;
}
