// What the user has chosen on the page. Each part of the page redraws when what it shows has changed.
import type { Estimate } from '../estimate';
import type { Ticks } from '../page-data';
import type { Atlas } from './atlas';

type Topic = 'zoom' | 'chosen' | 'ticks' | 'query';

export class View {
  /** The folder that fills the map, and the one whose details are shown. */
  public zoom = 0;
  public chosen?: number;
  public query = '';
  public ticks: Ticks;
  public estimate: Estimate;
  private readonly listeners: { topics: readonly Topic[]; draw: () => void }[] = [];

  public constructor(public readonly repository: Atlas) {
    this.ticks = repository.data.ticks;
    this.estimate = repository.estimator.estimate(this.ticks);
  }

  /** Draws now, and after each change of these. */
  public follow(topics: readonly Topic[], draw: () => void): void {
    this.listeners.push({ topics, draw });
    draw();
  }

  public zoomTo(folder: number): void {
    this.zoom = folder;
    this.tell('zoom');
  }

  /** The map zooms out as far as it must to show the folder. */
  public choose(folder: number): void {
    const path = this.repository.pathTo(folder);
    const shared = this.repository.pathTo(this.zoom).filter((one) => path.includes(one));
    if (!path.includes(this.zoom)) this.zoomTo(shared.pop() ?? 0);
    this.chosen = folder;
    this.tell('chosen');
  }

  public search(query: string): void {
    this.query = query.trim().toLowerCase();
    this.tell('query');
  }

  /** Whether a folder's path, or the name of its project, holds what is searched for. */
  public matches(folder: number): boolean {
    const { repository, query } = this;
    const project = repository.projectAt(folder);
    const texts = [repository.paths[folder] ?? '', project === undefined ? '' : repository.project(project).name];
    return texts.some((text) => text.toLowerCase().includes(query));
  }

  public toggle(kind: keyof Ticks, index: number): void {
    const before = this.ticks[kind];
    this.setTicks({
      ...this.ticks,
      [kind]: before.includes(index) ? before.filter((one) => one !== index) : [...before, index],
    });
  }

  public setTicks(ticks: Ticks): void {
    this.ticks = ticks;
    this.estimate = this.repository.estimator.estimate(ticks);
    this.tell('ticks');
  }

  private tell(topic: Topic): void {
    this.listeners.filter(({ topics }) => topics.includes(topic)).forEach(({ draw }) => draw());
  }
}
