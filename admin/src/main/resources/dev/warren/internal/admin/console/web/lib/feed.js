// Collects events from login on, so that the feed has a past when it is opened.
import { get } from './api.js';
import { queryText } from './address.js';
import { words } from './format.js';

export const EVENTS_KEPT_MAX = 500;
const RETRY_MILLIS = 3000;
const REST_MILLIS = 1000;
const HISTORY_GONE = 410;

/** The newest first. Each has an id, at, key and subject, and may have vhost, actor and detail. */
export const feed = { events: [], problem: '', listening: false, onChange() {} };

let lastId = 0;
let lastCluster = null;

export function record(events) {
  const stamped = events.map((event) => ({ id: ++lastId, at: Date.now(), ...event }));
  feed.events = [...stamped.reverse(), ...feed.events].slice(0, EVENTS_KEPT_MAX);
  feed.onChange();
}

/** Follows the topology until the signal ends. */
export async function followChanges(signal) {
  signal.addEventListener('abort', () => {
    Object.assign(feed, { events: [], problem: '', listening: false });
    lastCluster = null;
  });
  let after = null;
  while (!signal.aborted) {
    try {
      const news = await get(`warren/events${queryText({ after })}`, signal);
      after = news.index;
      Object.assign(feed, { problem: '', listening: true });
      record([...news.events, ...(news.omitted ? [gap(`${news.omitted} further changes were made with these`)] : [])]);
    } catch (error) {
      if (signal.aborted) return;
      if (error.status === HISTORY_GONE) {
        after = null;
        record([gap('The node no longer has some changes')]);
      } else {
        feed.problem = error.message;
        feed.onChange();
      }
    }
    await new Promise((wake) => setTimeout(wake, feed.problem || document.hidden ? RETRY_MILLIS : REST_MILLIS));
  }
}

const gap = (subject) => ({ key: 'feed.gap', subject });

/** Records how the cluster differs from when it was last seen. */
export function noteCluster(now) {
  const before = lastCluster ?? now;
  lastCluster = now;
  const stateIn = (cluster, name) => cluster.members.find((member) => member.name === name)?.state;
  const alarmsOf = (cluster) => cluster.alarms.map((alarm) => `${alarm.resource} on ${alarm.node}`);
  const alarmsOnlyIn = (one, other, key) =>
    alarmsOf(one).filter((alarm) => !alarmsOf(other).includes(alarm)).map((subject) => ({ key, subject }));
  record([
    ...now.members.filter((member) => member.state !== stateIn(before, member.name))
      .map((member) => ({ key: `node.${member.state}`, subject: member.name, detail: member.detail || words(member.state) })),
    ...before.members.filter((member) => !stateIn(now, member.name)).map((member) => ({ key: 'node.deleted', subject: member.name })),
    ...(now.leader && now.leader !== before.leader ? [{ key: 'leader.elected', subject: now.leader, detail: `term ${now.term}` }] : []),
    ...alarmsOnlyIn(now, before, 'alarm.set'),
    ...alarmsOnlyIn(before, now, 'alarm.cleared'),
  ]);
}
