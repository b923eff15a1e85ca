// The chosen project or folder: why it is here or not, what it needs, and what needs it.
import { count, withCommas } from '../../../core/support/text';
import { button, checkbox, element, redraw, swatch, type Child } from './dom';
import type { View } from './view';

const LISTED_AT_MOST = 60;

export function projectLink(view: View, project: number): HTMLElement {
  const { name, folder, state } = view.repository.project(project);
  return button({ class: 'link', title: `${name}: ${state}` }, () => view.choose(folder), swatch(state), name);
}

function projectList(view: View, title: string, projects: readonly number[]): Child[] {
  const more = projects.length - LISTED_AT_MOST;
  const items = projects.slice(0, LISTED_AT_MOST).map((project) => element('li', {}, projectLink(view, project)));
  return [
    element('h3', {}, `${title} `, element('small', {}, projects.length === 0 ? 'none' : withCommas(projects.length))),
    projects.length > 0 && element('ul', { class: 'chips' }, ...items),
    more > 0 && element('p', { class: 'note' }, `and ${withCommas(more)} more`),
  ];
}

function aboutProject(view: View, index: number): Child[] {
  const { name, state, why, dependencies, share } = view.repository.project(index);
  const kept = {
    whole: ', and the skeleton holds all its files',
    skeleton: ', so only what the tools need of it is here',
  }[state as string];
  const chain = why ?? [`no selector reaches ${name}${kept ?? ''}`];
  const imported = share.brings.filter((other) => !dependencies.includes(other));
  return [
    element('h3', {}, state === 'absent' || state === 'skeleton' ? 'Why it is not here' : 'Why it is here'),
    element('ol', { class: 'chain' }, ...chain.map((step) => element('li', {}, step))),
    ...projectList(view, 'Needs', dependencies),
    ...(imported.length > 0 ? projectList(view, 'Also imports', imported) : []),
    ...projectList(view, 'Needed by', view.repository.consumers[index] ?? []),
  ];
}

function about(view: View, folder: number): Child[] {
  const { repository } = view;
  const [project, owner] = [repository.projectAt(folder), repository.ownerOf(folder)];
  const [state, { all, held }] = [repository.stateOf(folder), repository.filesIn(folder)];
  const path = repository.paths[folder] || repository.nameOf(folder);
  const tick =
    project !== undefined &&
    checkbox({ 'data-key': 'tick' }, view.ticks.projects.includes(project), () => view.toggle('projects', project));
  return [
    element('h2', {}, project === undefined ? path : repository.project(project).name),
    project !== undefined && element('p', { class: 'note' }, repository.project(project).root || path),
    element(
      'p',
      {},
      swatch(state),
      element('b', {}, state),
      `, ${withCommas(held)} of ${count(all, 'file')} in the checkout`,
    ),
    element(
      'p',
      { class: 'actions' },
      tick && element('label', {}, tick, 'Add to the selection'),
      Boolean(repository.children[folder]?.length) &&
        button({ 'data-key': 'zoom' }, () => view.zoomTo(folder), 'Zoom in'),
    ),
    ...(project !== undefined
      ? aboutProject(view, project)
      : owner !== undefined
        ? projectList(view, 'Part of', [owner])
        : []),
  ];
}

export function drawDetails(view: View): HTMLElement {
  const card = element('section', { class: 'card', id: 'details', 'aria-label': 'Details' });
  const invitation = element(
    'p',
    { class: 'note' },
    'Choose a project in the map to see why it is here or not, what it needs and what needs it.',
  );
  view.follow(['chosen', 'ticks'], () =>
    redraw(card, ...(view.chosen === undefined ? [invitation] : about(view, view.chosen))),
  );
  return card;
}
