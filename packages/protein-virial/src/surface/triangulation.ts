/** A point of the surface with its outward normal. */
export class Vertex {
  // Fractions, so that the engine stores these fields as doubles from the start.
  x = 0.5;
  y = 0.5;
  z = 0.5;
  nx = 0.5;
  ny = 0.5;
  nz = 0.5;
  /** The neighbours, anticlockwise as seen from outside. Empty once the vertex is removed. */
  ring: Vertex[] = [];
  index = 0;

  moveTo(point: ArrayLike<number>, normal: ArrayLike<number>): this {
    this.x = point[0];
    this.y = point[1];
    this.z = point[2];
    this.nx = normal[0];
    this.ny = normal[1];
    this.nz = normal[2];
    return this;
  }

  copy(other: Vertex): this {
    this.x = other.x;
    this.y = other.y;
    this.z = other.z;
    this.nx = other.nx;
    this.ny = other.ny;
    this.nz = other.nz;
    return this;
  }

  /** The third corner of the triangle that has the edge from here to `neighbour`. */
  after(neighbour: Vertex): Vertex {
    return this.ring[(this.ring.indexOf(neighbour) + 1) % this.ring.length];
  }
}

export function squaredDistance(a: Vertex, b: Vertex): number {
  const x = a.x - b.x;
  const y = a.y - b.y;
  const z = a.z - b.z;
  return x * x + y * y + z * z;
}

/** Fills in the rings from the corners of the triangles of a closed, oriented surface, three in a row. */
export function linkRings(vertices: readonly Vertex[], corners: readonly Vertex[]): void {
  for (let at = 0; at < corners.length; at += 3) {
    for (let k = 0; k < 3; k++) corners[at + k].ring.push(corners[at + ((k + 1) % 3)], corners[at + ((k + 2) % 3)]);
  }
  for (const vertex of vertices) vertex.ring = chainSides(vertex.ring);
}

/** Joins sides, given as their two ends, into a ring. */
function chainSides(sides: readonly Vertex[]): Vertex[] {
  const ring = [sides[0]];
  while (2 * ring.length < sides.length) {
    let at = 0;
    while (sides[at] !== ring[ring.length - 1]) at += 2;
    ring.push(sides[at + 1]);
  }
  return ring;
}

export function copyOf(vertices: readonly Vertex[]): Vertex[] {
  const copies = vertices.map((vertex, index) => {
    vertex.index = index;
    return new Vertex().copy(vertex);
  });
  for (const { index, ring } of vertices) copies[index].ring = ring.map((other) => copies[other.index]);
  return copies;
}

function remove(vertex: Vertex, neighbour: Vertex): void {
  const { ring } = vertex;
  for (let k = ring.indexOf(neighbour) + 1; k < ring.length; k++) ring[k - 1] = ring[k];
  ring.pop();
}

function insertAfter(vertex: Vertex, neighbour: Vertex, added: Vertex): void {
  vertex.ring.splice(vertex.ring.indexOf(neighbour) + 1, 0, added);
}

function replace(vertex: Vertex, neighbour: Vertex, by: Vertex): void {
  vertex.ring[vertex.ring.indexOf(neighbour)] = by;
}

/** The ring that `a` would have if `b` merged into it, or nothing if that would pinch the surface. */
export function mergedRing(a: Vertex, b: Vertex): Vertex[] | undefined {
  const ring: Vertex[] = [];
  const fromA = a.ring.indexOf(b);
  for (let k = 1; k < a.ring.length; k++) ring.push(a.ring[(fromA + k) % a.ring.length]);
  const fromB = b.ring.indexOf(a);
  for (let k = 2; k < b.ring.length - 1; k++) {
    const neighbour = b.ring[(fromB + k) % b.ring.length];
    if (a.ring.includes(neighbour)) return undefined;
    ring.push(neighbour);
  }
  return ring.length < 3 ? undefined : ring;
}

export function merge(a: Vertex, b: Vertex, ring: Vertex[]): void {
  for (let k = 0; k < b.ring.length; k++) {
    const neighbour = b.ring[k];
    if (neighbour === a) continue;
    if (a.ring.includes(neighbour)) remove(neighbour, b);
    else replace(neighbour, b, a);
  }
  a.ring = ring;
  b.ring = [];
}

/** Turns the edge from `a` to `b` into the other diagonal of its two triangles. */
export function flip(a: Vertex, b: Vertex): void {
  const left = a.after(b);
  const right = b.after(a);
  remove(a, b);
  remove(b, a);
  insertAfter(left, a, right);
  insertAfter(right, b, left);
}

export function split(a: Vertex, b: Vertex, middle: Vertex): void {
  const left = a.after(b);
  const right = b.after(a);
  middle.ring = [a, right, b, left];
  replace(a, b, middle);
  replace(b, a, middle);
  insertAfter(left, a, middle);
  insertAfter(right, b, middle);
}
