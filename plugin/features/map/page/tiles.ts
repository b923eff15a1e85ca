// Which tiles a folder is drawn as, and where they lie.
import { hierarchy, treemap, treemapSquarify, type HierarchyRectangularNode } from 'd3-hierarchy';
import type { Atlas } from './atlas';

export interface TileBox {
  folder: number;
  /** Set for the tile of the files that lie directly in the folder. */
  isTopLevel?: boolean;
  inner?: TileBox[];
}

export type Tile = HierarchyRectangularNode<TileBox>;

export const HEADING_HEIGHT = 20;
/** A folder with no project in it is opened if it is this much of the map. */
const OPENED_FROM = 0.1;

function placeOf(repository: Atlas, folder: number, zoom: number): TileBox {
  const children = repository.children[folder] ?? [];
  const isLarge = repository.filesIn(folder).all >= OPENED_FROM * repository.filesIn(zoom).all;
  const isProject = repository.projectAt(folder) !== undefined;
  const isOpen = folder === zoom || repository.holdsProjects(folder) || (isLarge && !isProject && children.length > 0);
  if (!isOpen) return { folder };
  const own = repository.filesIn(folder, true).all > 0 ? [{ folder, isTopLevel: true }] : [];
  return { folder, inner: [...own, ...children.map((child) => placeOf(repository, child, zoom))] };
}

function hasHeading({ x0, x1, y0, y1, depth, children }: Tile): boolean {
  return children !== undefined && depth > 0 && x1 - x0 >= 56 && y1 - y0 >= 3 * HEADING_HEIGHT;
}

/** Each folder comes before those in it. A tile that would be under a pixel wide is left out. */
export function layOut(repository: Atlas, zoom: number, width: number, height: number): Tile[] {
  const root = hierarchy(placeOf(repository, zoom, zoom), ({ inner }) => inner)
    .sum(({ folder, isTopLevel, inner }) => (inner ? 0 : repository.filesIn(folder, isTopLevel).all))
    .sort((one, other) => (other.value ?? 0) - (one.value ?? 0));
  const roomFor = ({ x0, x1, y0, y1, children = [] }: Tile): number => ((x1 - x0) * (y1 - y0)) / children.length;
  const laidOut = treemap<TileBox>()
    .tile(treemapSquarify.ratio(1.4))
    .size([width, height])
    .round(true)
    .paddingInner((tile) => (roomFor(tile) > 600 ? 3 : 1))
    .paddingOuter((tile) => (hasHeading(tile) ? 3 : 0))
    .paddingTop((tile) => (hasHeading(tile) ? HEADING_HEIGHT : 0))(root);
  const tiles: Tile[] = [];
  laidOut.eachBefore((tile) => tiles.push(tile));
  return tiles.filter((tile) => (tile.children ? hasHeading(tile) : tile.x1 > tile.x0 && tile.y1 > tile.y0));
}

const DIRECTIONS: Partial<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The position of the tile that an arrow key leads to. A folder that is open is reached at its heading. */
export function neighbourOf(tiles: readonly Tile[], from: number, key: string): number | undefined {
  const boxes = tiles.map(({ x0, x1, y0, y1, children }) => ({ x0, x1, y0, y1: children ? y0 + HEADING_HEIGHT : y1 }));
  const [direction, start] = [DIRECTIONS[key], boxes[from]];
  if (!direction || !start) return undefined;
  const [across, down] = direction;
  let best = { position: from, distance: Infinity };
  boxes.forEach((box, position) => {
    const gaps = [
      [box.x0 - start.x1, start.x0 - box.x1],
      [box.y0 - start.y1, start.y0 - box.y1],
    ];
    const [[after = 0, before = 0] = [], beside = []] = across ? gaps : gaps.reverse();
    const ahead = across + down > 0 ? after : before;
    const offset = across ? Math.abs(box.y0 - start.y0) : Math.abs(box.x0 - start.x0);
    const distance = ahead + 4 * Math.max(0, ...beside.map((gap) => gap + 1)) + offset / 1000;
    if (ahead >= 0 && position !== from && distance < best.distance) best = { position, distance };
  });
  return best.position;
}
