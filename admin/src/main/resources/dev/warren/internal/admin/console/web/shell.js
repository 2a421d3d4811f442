// The frame around every page: navigation, the choice of vhost, and the alarm banner.
import { currentAddress, link } from './lib/address.js';
import { checkLogin, get, logOut, may, session } from './lib/api.js';
import { h, render } from './lib/dom.js';
import { followChanges, noteCluster } from './lib/feed.js';
import { Page } from './lib/page.js';
import { toggleTheme } from './lib/theme.js';
import { icon } from './parts/icons.js';
import { listenForShortcuts, showShortcuts } from './parts/shortcuts.js';
import { notice } from './parts/widgets.js';
import { SECTIONS } from './routes.js';

const SESSION_EVERY_MILLIS = 30_000;

export function shell(signal) {
  const sections = SECTIONS.filter((section) => !section.tag || may(section.tag));
  const frame = new Page(signal);
  const nav = h('nav', { 'aria-label': 'Sections' });
  const main = h('main', { tabindex: -1 });
  const banner = h('div', { class: 'banner', role: 'alert' });
  let page;

  function open() {
    page?.close();
    const { parts: [id, ...names], query } = currentAddress();
    const section = sections.find((each) => each.id === (id || 'cluster'));
    page = new Page(signal, query, frame);
    render(nav, navigation(sections, section));
    const view = names.length ? section?.one : section?.list;
    main.replaceChildren(view ? view(page, ...names) : notice('warn', 'There is no such page, or your user may not see it.'));
    document.title = [main.querySelector('h1')?.textContent, 'Warren'].filter(Boolean).join(' · ');
  }

  const vhosts = h('select', {
    id: 'vhost',
    onchange: (event) => {
      session.chooseVhost(event.target.value);
      const [id] = currentAddress().parts;
      history.replaceState(null, '', link([id || 'cluster']));
      open();
    },
  });
  const drawVhosts = () => render(vhosts, h('option', { value: '' }, 'All'),
    session.vhosts.map((name) => h('option', { key: name, value: name, selected: name === session.vhost }, name)));
  drawVhosts();
  frame.poll(() => session.loadVhosts().then(drawVhosts), { every: SESSION_EVERY_MILLIS });
  frame.poll(checkLogin, { every: SESSION_EVERY_MILLIS });

  if (may('monitoring')) {
    frame.poll(async () => {
      const cluster = await get('warren/cluster', signal);
      noteCluster(cluster);
      render(banner, troubles(cluster));
    }, { every: 5000, onError: (error) => render(banner, notice('bad', error.message)) });
  }
  followChanges(signal);
  listenForShortcuts(sections, signal);
  addEventListener('hashchange', () => { open(); main.focus(); scrollTo(0, 0); }, { signal });
  open();

  return h('div', { class: 'shell' },
    h('button', { class: 'skip button', onclick: () => main.focus() }, 'Skip to content'),
    h('aside', {},
      h('a', { class: 'brand', href: link(['cluster']) }, h('img', { src: 'icon.svg', alt: '' }), 'Warren'),
      h('label', { class: 'scope' }, 'Virtual host', vhosts),
      nav,
      h('footer', {},
        h('span', { class: 'who', title: session.user.name }, session.user.name),
        tool('keyboard', 'Keyboard shortcuts', () => showShortcuts(sections)),
        tool('theme', 'Switch between light and dark', toggleTheme),
        tool('leave', 'Log out', () => logOut()))),
    h('div', { class: 'content' }, banner, main));
}

function navigation(sections, current) {
  return sections.map((section, i) => [
    section.group !== sections[i - 1]?.group && h('span', { class: 'group' }, section.group),
    h('a', { href: link([section.id]), 'aria-current': section === current && 'page' }, icon(section.id), section.label),
  ]);
}

function tool(name, label, onclick) {
  return h('button', { class: 'tool', title: label, 'aria-label': label, onclick }, icon(name));
}

function troubles(cluster) {
  const away = cluster.members.filter((member) => member.state === 'unreachable').map((member) => member.name);
  return [
    !cluster.leader && notice('bad', 'This node knows of no Raft leader. Nothing can be changed until a majority of the nodes is back.'),
    away.length > 0 && notice('warn', `This node cannot reach ${away.join(', ')}.`),
    cluster.alarms.map((alarm) => notice('bad', `There is a ${alarm.resource} alarm on ${alarm.node}. Publishers are blocked on every node.`)),
  ];
}
