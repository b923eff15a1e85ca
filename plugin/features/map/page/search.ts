// Finding a project or a folder by its name.
import { withCommas } from '../../../core/support/text';
import { button, checkbox, element, redraw, swatch } from './dom';
import type { View } from './view';

const SHOWN_AT_MOST = 30;

/** Projects come first, and of each kind the shortest name, which is the closest. A folder counts by its own name. */
function foundBy(view: View): number[] {
  const { repository, query } = view;
  const { projects, folders } = repository.data;
  const ofProjects = projects
    .filter(({ folder }) => view.matches(folder))
    .sort((one, other) => one.name.length - other.name.length);
  const others = (query.includes('/') ? repository.paths : folders.names)
    .flatMap((text, folder) =>
      text.toLowerCase().includes(query) && repository.projectAt(folder) === undefined ? folder : [],
    )
    .sort((one, other) => (repository.paths[one]?.length ?? 0) - (repository.paths[other]?.length ?? 0));
  return [...ofProjects.map(({ folder }) => folder), ...others];
}

function drawHit(view: View, folder: number): HTMLElement {
  const { repository } = view;
  const project = repository.projectAt(folder);
  const name = project === undefined ? `${repository.paths[folder]}/` : repository.project(project).name;
  const show = (): void => {
    // A folder inside a project has no tile until the map is zoomed into that.
    if (project === undefined) view.zoomTo(repository.data.folders.parents[folder] ?? 0);
    view.choose(folder);
  };
  return element(
    'li',
    {},
    button({ class: 'link', 'data-key': `show ${folder}` }, show, swatch(repository.stateOf(folder)), name),
    element('small', {}, withCommas(repository.filesIn(folder).all)),
    project !== undefined &&
      checkbox(
        { 'aria-label': `Add ${name} to the selection`, 'data-key': `tick ${folder}` },
        view.ticks.projects.includes(project),
        () => view.toggle('projects', project),
      ),
  );
}

export function drawSearch(view: View): HTMLElement {
  const input = element('input', {
    type: 'search',
    placeholder: 'Search projects and folders',
    'aria-label': 'Search projects and folders',
  });
  const [status, hits] = [element('p', { class: 'note', role: 'status' }), element('ul', { class: 'hits' })];
  input.addEventListener('input', () => view.search(input.value));
  input.addEventListener('keydown', ({ key }) => key === 'Enter' && hits.querySelector('button')?.click());
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === input) return;
    event.preventDefault();
    input.select();
  });
  view.follow(['query', 'ticks'], () => {
    const found = view.query === '' ? [] : foundBy(view);
    const shown = found.length > SHOWN_AT_MOST ? `, the first ${SHOWN_AT_MOST} shown` : '';
    status.textContent = view.query === '' ? '' : `${withCommas(found.length)} found${shown}`;
    redraw(hits, ...found.slice(0, SHOWN_AT_MOST).map((folder) => drawHit(view, folder)));
  });
  return element('div', { role: 'search', class: 'search' }, input, status, hits);
}
