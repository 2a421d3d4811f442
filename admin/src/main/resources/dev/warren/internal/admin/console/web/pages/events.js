import { session } from '../lib/api.js';
import { h, render } from '../lib/dom.js';
import { EVENTS_KEPT_MAX, feed } from '../lib/feed.js';
import { clock } from '../lib/format.js';
import { ClientEvents } from '../parts/client-events.js';
import { check } from '../parts/forms.js';
import { searchBox, table, vhostColumn } from '../parts/table.js';
import { badge, muted, notice, sheet, toneOf } from '../parts/widgets.js';

export function eventsPage(page) {
  const list = h('div');
  const search = searchBox('Filter events', '', draw);
  const paused = check('Pause', 'paused');
  const withClients = check('Include clients and logins', 'clients');
  const clients = new ClientEvents();
  let events = feed.events;
  let clientProblem = '';

  function draw() {
    if (!paused.control.checked) events = feed.events;
    const wanted = search.value.toLowerCase();
    const shown = events.filter((event) => (!session.vhost || !event.vhost || event.vhost === session.vhost)
      && [event.key, event.subject, event.actor, event.detail].join(' ').toLowerCase().includes(wanted));
    list.ariaBusy = !feed.listening;
    const quiet = feed.listening ? 'Listening. Changes appear here as they happen.' : 'Loading…';
    render(list,
      [feed.problem, clientProblem].map((problem) => problem && notice('bad', problem)),
      table([
        { title: 'Time', cell: (event) => muted(clock(event.at)) },
        { title: 'Event', cell: (event) => badge(event.key, toneOf(event.key.split('.').at(-1))) },
        { title: 'Subject', cell: (event) => [event.subject, ' ', muted(event.detail)] },
        vhostColumn,
        { title: 'By', cell: (event) => event.actor },
      ], shown, { none: wanted ? 'No event has that in it.' : quiet, key: (event) => event.id }));
  }

  const collect = page.poll(async () => (withClients.control.checked ? clients.collect() : clients.close()), {
    every: 1000,
    onError: (error) => {
      withClients.control.checked = false;
      clientProblem = error.message;
      draw();
    },
  });
  withClients.onchange = () => {
    clientProblem = '';
    collect();
  };
  paused.onchange = draw;
  feed.onChange = () => page.signal.aborted || draw();
  page.signal.addEventListener('abort', () => clients.close());
  draw();

  return sheet({ title: 'Events', about: `The last ${EVENTS_KEPT_MAX} since this tab was loaded` },
    h('section', { class: 'card' }, h('header', {}, search, h('div', { class: 'actions' }, withClients, paused)), list));
}
