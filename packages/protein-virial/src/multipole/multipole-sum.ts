// The fast multipole method with Chebyshev interpolation. A cube far enough from its partner is represented by its
// nodes, as a source and as a target, if it holds more points than nodes. In the layout, the nodes follow the points.
import { NO_ROTATION, type Pose, place } from "../body";
import { distance } from "../surface/vector";
import { ABSCISSAE, cubeTable, NODES, ORDER } from "./chebyshev";
import { type LayerSum, Layout, SOURCE_SIZE } from "./layer-sum";
import { type Cube, type Octree, placePoints } from "./octree";
import { Translations } from "./translations";

/** A translation by a stored matrix costs about as much as this many pairs of points. */
const TRANSLATION_COST = 900;
/** The nodes follow exp(-κr) to a fixed share of its own size only across cubes up to this many Debye lengths wide. */
const WIDEST_SCREENED = 1;
const UNMOVED: Pose = { rotation: NO_ROTATION, translation: [0, 0, 0] };

const sizeOf = (cube: Cube): number => cube.to - cube.from;
const isLeaf = (cube: Cube): boolean => cube.children.length === 0;
const firstNode = (tree: Octree, cube: Cube): number => tree.order.length + NODES * cube.index;

function slotsOf(tree: Octree, cube: Cube, byNodes: boolean): [number, number] {
  return byNodes ? [firstNode(tree, cube), firstNode(tree, cube) + NODES] : [cube.from, cube.to];
}

/** Walks down two trees together. `settle` tells whether it has dealt with a pair of cubes, as it must with leaves. */
function walk(target: Cube, source: Cube, settle: (target: Cube, source: Cube, leaves: boolean) => boolean): void {
  const [canTarget, canSource] = [!isLeaf(target), !isLeaf(source)];
  if (settle(target, source, !canTarget && !canSource)) return;
  const targets = canTarget && (!canSource || 1.5 * target.width > source.width) ? target.children : [target];
  const sources = canSource && (!canTarget || 1.5 * source.width > target.width) ? source.children : [source];
  for (const a of targets) for (const b of sources) walk(a, b, settle);
}

/** Writes the places of the nodes that may stand in a block, with steps of `perNode` between nodes and `perAxis` between axes. */
function loadNodes(
  tree: Octree,
  pose: Pose,
  origin: Float64Array,
  out: Float32Array,
  perNode: number,
  perAxis: number,
): void {
  const { rotation: m } = pose;
  for (const cube of tree.cubes) {
    if (sizeOf(cube) <= NODES) continue;
    const centre = place(pose, cube.centre);
    for (let axis = 0; axis < 3; axis++) {
      let at = perNode * firstNode(tree, cube) + perAxis * axis;
      for (let i = 0; i < ORDER; i++) {
        for (let j = 0; j < ORDER; j++) {
          for (let k = 0; k < ORDER; k++, at += perNode) {
            const offset = m[3 * axis] * ABSCISSAE[i] + m[3 * axis + 1] * ABSCISSAE[j] + m[3 * axis + 2] * ABSCISSAE[k];
            out[at] = centre[axis] - origin[axis] + (offset * cube.width) / 2;
          }
        }
      }
    }
  }
}

/** The sum over a list of blocks and translations. `pose` places the sources in the frame of the targets. */
function plannedSum(
  targets: Octree,
  sources: Octree,
  pose: Pose,
  kappa: number,
  blocks: Int32Array,
  translations?: Translations,
): LayerSum {
  const placed = pose === UNMOVED ? sources.points : placePoints(pose, sources.points);
  const slots = ({ order, cubes }: Octree): number => order.length + NODES * cubes.length;
  const [targetCubes, sourceCubes] = [cubeTable(targets), cubeTable(sources)];
  const spareWords = Math.max(1024, targetCubes.length, sourceCubes.length, translations?.spareWords ?? 0);
  return (densities: Float64Array): Float64Array => {
    // The sources are spread onto their nodes in their own frame, and only then placed.
    const layout = new Layout(slots(targets), slots(sources), spareWords, sources.points);
    const { kernels, spare } = layout;
    layout.loadSources(sources.points, densities, sources.order);
    spare.set(sourceCubes);
    kernels.passUp(spare.byteOffset, sources.cubes.length, layout.sources.byteOffset, sources.order.length);
    layout.origin = targets.points;
    if (pose !== UNMOVED) layout.loadSources(placed, densities, sources.order);
    layout.loadTargets(targets.points, targets.order);
    loadNodes(sources, pose, layout.origin, layout.sources, SOURCE_SIZE, 1);
    loadNodes(targets, UNMOVED, layout.origin, layout.targets, 1, layout.stride);

    for (let at = 0; at < blocks.length; at += 1024) layout.addBlocks(blocks.subarray(at, at + 1024), kappa);
    translations?.apply(layout);

    spare.set(targetCubes);
    kernels.passDown(
      spare.byteOffset,
      targets.cubes.length,
      layout.targets.byteOffset,
      4 * layout.stride,
      targets.order.length,
    );
    return layout.results(targets.points, targets.order);
  };
}

/** The sum of a tree's points at themselves. */
export function sumWithinTree(tree: Octree, kappa: number): LayerSum {
  const blocks: number[] = [];
  const translations = new Translations(kappa);
  const [root] = tree.cubes;
  walk(root, root, (target, source, leaves) => {
    const [a, b] = [target.centre, source.centre];
    const apart = Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]), Math.abs(a[2] - b[2]));
    const gap = 1.001 * apart - (target.width + source.width) / 2;
    if (target.width === source.width && gap >= target.width && sizeOf(target) * sizeOf(source) > TRANSLATION_COST) {
      const level = Math.round(Math.log2(root.width / target.width));
      translations.add(target, source, firstNode(tree, target), firstNode(tree, source), level);
      return true;
    }
    const [targetNodes, sourceNodes] = [target, source].map((cube) => sizeOf(cube) > NODES && gap >= cube.width);
    const isCheap = (targetNodes || sizeOf(target) <= NODES) && (sourceNodes || sizeOf(source) <= NODES);
    if (!leaves && !isCheap) return false;
    blocks.push(...slotsOf(tree, target, targetNodes), ...slotsOf(tree, source, sourceNodes));
    return true;
  });
  return plannedSum(tree, tree, UNMOVED, kappa, Int32Array.from(blocks), translations);
}

/** The sum of one tree's points at those of another. Each tree keeps its own frame, and `pose` places the sources. */
export function sumBetweenTrees(targets: Octree, sources: Octree, pose: Pose, kappa: number): LayerSum {
  const blocks: number[] = [];
  const centres = sources.cubes.map(({ centre }) => place(pose, centre));
  const sourceLeaves = sources.cubes.filter(isLeaf).map(({ index }) => centres[index]);
  let nearest = Infinity;
  for (const { centre } of targets.cubes.filter(isLeaf)) {
    for (const other of sourceLeaves) nearest = Math.min(nearest, distance(centre, other));
  }
  walk(targets.cubes[0], sources.cubes[0], (target, source, leaves) => {
    // The cubes may be turned against each other, so the gap is that between the spheres around them.
    const gap = distance(target.centre, centres[source.index]) - (Math.sqrt(3) / 2) * (target.width + source.width);
    // Salt damps what lies beyond the nearest parts of the two, and there the cubes may be wider.
    const widest = (WIDEST_SCREENED * Math.exp((kappa * Math.max(gap - nearest, 0)) / 6)) / kappa;
    const [targetNodes, sourceNodes] = [target, source].map(
      (cube) => sizeOf(cube) > NODES && gap >= 0.6 * cube.width && cube.width <= widest,
    );
    const isCheap = (targetNodes || sizeOf(target) <= NODES) && (sourceNodes || sizeOf(source) <= NODES);
    if (!leaves && !isCheap) return false;
    blocks.push(...slotsOf(targets, target, targetNodes), ...slotsOf(sources, source, sourceNodes));
    return true;
  });
  return plannedSum(targets, sources, pose, kappa, Int32Array.from(blocks));
}
