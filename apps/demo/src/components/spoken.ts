/** "shapeFactor" as "shape factor". Symbols such as "pH" and "d43" stay as they are. */
export function spoken(name: string): string {
  if (!/^[a-z]{3,}([A-Z][a-z]+)+$/.test(name)) return name;
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
