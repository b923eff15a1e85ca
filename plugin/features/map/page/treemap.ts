// The map. It is one stop for the Tab key, and the arrow keys move within it.
import { count, withCommas } from '../../../core/support/text';
import { areSame } from '../estimate';
import { linesFor, shortened } from '../labels';
import { button, element, fill, redraw } from './dom';
import { HEADING_HEIGHT, layOut, neighbourOf, type Tile } from './tiles';
import type { View } from './view';

const LETTER_WIDTH = 7.5;
const LINE_HEIGHT = 16;
const LINES_AT_MOST = 3;
/** Under so many square pixels a tile has no room for a pattern, and thousands of patterns are slow to paint. */
const SPECK_UNDER = 100;

function drawTile({ repository }: View, tile: Tile, position: number): HTMLElement {
  const { folder, isTopLevel } = tile.data;
  const [width, height] = [tile.x1 - tile.x0, tile.y1 - tile.y0];
  const project = isTopLevel ? undefined : repository.projectAt(folder);
  const [state, files] = [repository.stateOf(folder, isTopLevel), count(tile.value ?? 0, 'file')];
  const path = repository.paths[folder] || repository.nameOf(folder);
  const subject = isTopLevel
    ? `the files directly in ${path}`
    : project === undefined
      ? path
      : repository.project(project).name;
  const labelIn = (room: number, lines = 1): HTMLElement | false => {
    const siblings = (tile.parent?.children ?? []).map(({ data }) => repository.nameOf(data.folder));
    const name = shortened(repository.nameOf(folder), siblings, room / LETTER_WIDTH);
    const text = isTopLevel ? 'own files' : name + (project === undefined ? '/' : '');
    const taken = linesFor(text, room / LETTER_WIDTH, lines);
    const label = element('b', taken > 1 ? { class: 'wrapped' } : {}, text);
    if (taken > 1) label.style.setProperty('--lines', String(taken));
    return taken > 0 && label;
  };
  const made = element('button', {
    class: tile.children ? 'tile heading' : `tile ${width * height < SPECK_UNDER ? `speck speck-${state}` : state}`,
    tabindex: '-1',
    title: `${subject}: ${files}, ${state}`,
    'data-position': String(position),
  });
  if (tile.children) {
    fill(made, labelIn(width), ' ', width >= 110 && element('small', {}, withCommas(tile.value ?? 0)));
  } else if (height >= 22 && (width >= 57 || (width >= 44 && height < 57))) {
    const note =
      height >= 42 &&
      width >= 64 &&
      element('small', {}, width >= 120 && state !== 'absent' ? `${files}, ${state}` : files);
    const label = labelIn(width - 12, Math.min(LINES_AT_MOST, Math.floor((height - 8) / LINE_HEIGHT) - (note ? 1 : 0)));
    fill(made, label && element('span', {}, label, note));
  } else if (width >= 22 && height >= 57) {
    const label = labelIn(height - 12);
    fill(made, label && element('span', { class: 'upright' }, label));
  }
  if (made.firstChild) made.setAttribute('aria-label', `${made.textContent}. ${made.title}`);
  const place = (target: HTMLElement, ownHeight: number): HTMLElement => {
    target.style.cssText = `left:${tile.x0}px;top:${tile.y0}px;width:${width}px;height:${ownHeight}px`;
    return target;
  };
  if (!tile.children) return place(made, height);
  return element('div', {}, place(element('div', { class: 'frame' }), height), place(made, HEADING_HEIGHT));
}

function drawTrail(view: View): HTMLElement {
  const { repository } = view;
  const trail = element('nav', { 'aria-label': 'Folder shown', class: 'trail' });
  view.follow(['zoom'], () =>
    redraw(
      trail,
      ...repository
        .pathTo(view.zoom)
        .map((folder) =>
          button(
            { 'data-key': String(folder), ...(folder === view.zoom && { 'aria-current': 'location' }) },
            () => view.zoomTo(folder),
            repository.nameOf(folder),
          ),
        ),
    ),
  );
  return trail;
}

class Treemap {
  public readonly area = element('div', {
    class: 'map',
    role: 'group',
    'aria-label': 'Map',
    'aria-describedby': 'keys',
  });
  private tiles: Tile[] = [];
  private buttons: HTMLElement[] = [];

  public constructor(private readonly view: View) {
    const on = <K extends 'click' | 'dblclick' | 'keydown'>(
      type: K,
      handle: (position: number, event: HTMLElementEventMap[K]) => void,
    ): void =>
      this.area.addEventListener(type, (event) => {
        const position = (event.target as Element).closest('.tile')?.getAttribute('data-position');
        if (position) handle(Number(position), event);
      });
    on('click', (position) => this.choose(position));
    on('dblclick', (position) => view.zoomTo(this.folderAt(position)));
    on('keydown', (position, event) => {
      if (!event.altKey && !event.ctrlKey && !event.metaKey && this.press(position, event.key)) event.preventDefault();
    });
    view.follow(['zoom'], () => this.draw());
    view.follow(['chosen', 'ticks', 'query'], () => this.mark());
    new ResizeObserver(() => this.draw()).observe(this.area);
  }

  private folderAt(position: number): number {
    return this.tiles[position]?.data.folder ?? 0;
  }

  private choose(position: number): void {
    this.buttons[position]?.focus();
    this.view.choose(this.folderAt(position));
  }

  /** Says whether the key is one of the map's. */
  private press(position: number, key: string): boolean {
    const { view } = this;
    const [next, project] = [neighbourOf(this.tiles, position, key), view.repository.ownerOf(this.folderAt(position))];
    if (next !== undefined) this.choose(next);
    else if (key === 'Enter') view.zoomTo(this.folderAt(position));
    else if (key === 'Escape' || key === 'Backspace') view.zoomTo(view.repository.data.folders.parents[view.zoom] ?? 0);
    else if (key === ' ' && project !== undefined) view.toggle('projects', project);
    else return false;
    return true;
  }

  private draw(): void {
    const { area, view } = this;
    if (area.clientWidth === 0) return;
    const hadFocus = area.contains(document.activeElement);
    this.tiles = layOut(view.repository, view.zoom, area.clientWidth, area.clientHeight);
    const drawn = document.createDocumentFragment();
    this.tiles.forEach((tile, position) => drawn.append(drawTile(view, tile, position)));
    area.replaceChildren(drawn);
    this.buttons = [...area.querySelectorAll<HTMLElement>('.tile')];
    this.mark();
    if (hadFocus) area.querySelector<HTMLElement>('[tabindex="0"]')?.focus();
  }

  private mark(): void {
    const { view, tiles, buttons } = this;
    const { repository } = view;
    const focused = buttons.indexOf(document.activeElement as HTMLElement);
    const chosen =
      tiles[focused]?.data.folder === view.chosen
        ? focused
        : tiles.findIndex(({ data }) => data.folder === view.chosen);
    const ticked = new Set(view.ticks.projects);
    const isChanged = !areSame(view.ticks, repository.data.ticks);
    buttons.forEach((made, position) => {
      const { folder, isTopLevel } = tiles[position]?.data ?? { folder: 0 };
      const project = (isTopLevel ? undefined : repository.projectAt(folder)) ?? -1;
      made.classList.toggle('chosen', position === chosen);
      made.classList.toggle('ticked', ticked.has(project));
      made.classList.toggle('coming', isChanged && view.estimate.held.has(project));
      made.classList.toggle('found', view.query !== '' && view.matches(folder));
      made.tabIndex = position === Math.max(chosen, 0) ? 0 : -1;
    });
  }
}

export function drawMap(view: View): HTMLElement {
  const keys = 'Arrow keys move, Enter or a double click zooms in, Esc zooms out, Space ticks a project, / searches.';
  return element(
    'section',
    { class: 'board', 'aria-label': 'The repository' },
    drawTrail(view),
    new Treemap(view).area,
    element('p', { id: 'keys', class: 'note' }, keys),
  );
}
