// The page of `monosparse map`.
import { count, withCommas } from '../../../core/support/text';
import type { MapData, State } from '../page-data';
import { Atlas } from './atlas';
import { drawDetails } from './details';
import { element, swatch } from './dom';
import { drawSearch } from './search';
import { drawSelection } from './ticks';
import { drawMap } from './treemap';
import { View } from './view';

const STATES: Record<State, string> = {
  whole: 'All its files are in the checkout.',
  partial: 'It is in the checkout, less some folders.',
  skeleton: 'Only what the tools need of it is in the checkout.',
  borrowed: '"monosparse run" has brought it, until the next sync.',
  absent: 'None of its files is in the checkout.',
};

function drawHeader(repository: Atlas): HTMLElement {
  const { title, head, selection, isLean, projects } = repository.data;
  const { all, held } = repository.filesIn(0);
  const legend = Object.entries(STATES).map(([state, meaning]) => {
    const amount = projects.filter((project) => project.state === state).length;
    return element(
      'li',
      { title: meaning },
      swatch(state as State),
      `${state} `,
      amount > 0 && element('small', {}, withCommas(amount)),
    );
  });
  return element(
    'header',
    {},
    element(
      'div',
      {},
      element('h1', {}, title),
      element('p', { class: 'note' }, `${selection}${isLean ? ', lean' : ''}, on ${head}`),
    ),
    element('p', { class: 'figure' }, element('b', {}, withCommas(held)), ` of ${count(all, 'file')} in the checkout`),
    element('ul', { class: 'legend', 'aria-label': 'Projects by state' }, ...legend),
  );
}

const view = new View(new Atlas(JSON.parse(document.getElementById('data')?.textContent ?? '') as MapData));
document.title = `${view.repository.data.title}: monosparse map`;
const side = element('div', { class: 'side' }, drawSearch(view), drawDetails(view));
document.body.append(drawHeader(view.repository), element('main', {}, drawMap(view), side, ...drawSelection(view)));
