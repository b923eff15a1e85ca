// Trying a selection out: its size, its command and profile, and the dependencies that cost it the most.
import { count, withCommas } from '../../../core/support/text';
import { recipeOf } from '../recipe';
import { projectLink } from './details';
import { button, checkbox, element, fill, redraw, type Child } from './dom';
import type { View } from './view';

const COSTS_SHOWN = 5;
const LOWER_BOUND = 'A lower bound: some files were not read. "monosparse plan" is exact.';

function figuresOf({ estimate, repository }: View): Child[] {
  const { projects, files, held, isLowerBound } = estimate;
  const figure = (id: string, value: number, label: string, isBound: boolean): HTMLElement =>
    element(
      'p',
      { class: 'figure' },
      isBound && element('small', {}, 'at least '),
      element('b', { id }, withCommas(value)),
      ` ${label}`,
    );
  const all = repository.filesIn(0).all;
  const more = held.size - projects;
  return [
    figure(
      'projects',
      projects,
      `${projects === 1 ? 'project' : 'projects'}${more > 0 ? `, and ${withCommas(more)} that the root or an import brings` : ''}`,
      false,
    ),
    figure('files', files, `of ${count(all, 'file')}`, isLowerBound),
    element('meter', { max: String(all), value: String(files), 'aria-label': 'Share of all files' }),
    isLowerBound && element('p', { class: 'note', id: 'lower-bound' }, LOWER_BOUND),
  ];
}

function copyable(id: string, title: string, text: string): HTMLElement {
  const code = element('pre', { id, tabindex: '0' }, text);
  const copy = button(
    { 'data-key': id, 'aria-label': `Copy the ${title.toLowerCase()}` },
    () => {
      // Where the browser keeps the clipboard shut, the text is at least selected.
      getSelection()?.selectAllChildren(code);
      void Promise.resolve()
        .then(() => navigator.clipboard.writeText(text))
        .then(
          () => fill(copy, 'Copied'),
          () => fill(copy, 'Selected'),
        );
    },
    'Copy',
  );
  return element('div', { class: 'copyable' }, element('h3', {}, title), copy, code);
}

function ticksOf(view: View): Child[] {
  const { repository, ticks } = view;
  const projects = ticks.projects.map((project) => {
    const box = checkbox({ 'data-key': `project ${project}` }, true, () => view.toggle('projects', project));
    return element('li', {}, element('label', {}, box, element('span', {}, repository.project(project).name)));
  });
  const profiles = repository.data.profiles.map(({ name, description, error }, index) => {
    const box = checkbox({ 'data-key': `profile ${index}` }, ticks.profiles.includes(index), () =>
      view.toggle('profiles', index),
    );
    box.disabled = error !== undefined;
    return element(
      'li',
      {},
      element('label', {}, box, element('span', {}, `profile ${name} `, element('small', {}, error ?? description))),
    );
  });
  return [
    projects.length === 0 &&
      element('p', { class: 'note' }, 'Tick projects in the map or in the search to see what they would cost.'),
    projects.length + profiles.length > 0 && element('ul', { class: 'ticks' }, ...projects, ...profiles),
  ];
}

function costsOf(view: View): Child[] {
  const { repository } = view;
  const items = repository.estimator.costliest(view.ticks, COSTS_SHOWN).map(({ project, files, neededBy }) => {
    const ofRoot = repository.data.skeleton.brings.includes(project) ? ['the root'] : [];
    const names = [...ofRoot, ...neededBy.map((other) => repository.project(other).name)];
    const more = names.length > 2 ? ` and ${withCommas(names.length - 2)} more` : '';
    return element(
      'li',
      {},
      projectLink(view, project),
      element('b', {}, count(files, 'file')),
      element('small', {}, `needed by ${names.slice(0, 2).join(', ')}${more}`),
    );
  });
  const note =
    items.length > 0
      ? 'The files that would go if nothing depended on it.'
      : 'No dependency adds a file to this selection.';
  return [
    element('h2', {}, 'Costliest dependencies'),
    element('p', { class: 'note' }, note),
    items.length > 0 && element('ol', { class: 'costs' }, ...items),
  ];
}

export function drawSelection(view: View): HTMLElement[] {
  const [figures, ticks, recipe] = [element('div', { role: 'status' }), element('div'), element('div')];
  const costs = element('section', { class: 'card', id: 'costs', 'aria-label': 'Costliest dependencies' });
  view.follow(['ticks'], () => {
    const { command, profile } = recipeOf(view.repository.data, view.ticks);
    fill(figures, ...figuresOf(view));
    redraw(ticks, ...ticksOf(view));
    redraw(recipe, copyable('command', 'Command', command), copyable('profile', 'Profile', profile));
    redraw(costs, ...costsOf(view));
  });
  const reset = button({}, () => view.setTicks(view.repository.data.ticks), 'Reset');
  const heading = element('div', { class: 'title' }, element('h2', {}, 'Try a selection'), reset);
  const trial = element('div', {}, heading, figures, ticks);
  return [element('section', { class: 'card trial', 'aria-label': 'Try a selection' }, trial, recipe), costs];
}
