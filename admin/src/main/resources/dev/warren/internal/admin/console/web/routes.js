// The console's sections. An address is #/SECTION, or #/SECTION/NAME... for one thing in it.
import { clusterPage } from './pages/cluster.js';
import { connectionPage, connectionsPage } from './pages/connections.js';
import { eventsPage } from './pages/events.js';
import { exchangePage, exchangesPage } from './pages/exchanges.js';
import { featuresPage } from './pages/features.js';
import { playgroundPage } from './pages/playground.js';
import { policiesPage } from './pages/policies.js';
import { queuePage } from './pages/queue.js';
import { queuesPage } from './pages/queues.js';
import { topologyPage } from './pages/topology.js';
import { userPage, usersPage } from './pages/users.js';
import { vhostsPage } from './pages/vhosts.js';

export const SECTIONS = [
  { id: 'cluster', group: 'Observe', label: 'Cluster', key: 'c', list: clusterPage },
  { id: 'queues', group: 'Observe', label: 'Queues', key: 'q', list: queuesPage, one: queuePage },
  { id: 'connections', group: 'Observe', label: 'Connections', key: 'n', list: connectionsPage, one: connectionPage },
  { id: 'events', group: 'Observe', label: 'Events', key: 'e', list: eventsPage },
  { id: 'exchanges', group: 'Route', label: 'Exchanges', key: 'x', list: exchangesPage, one: exchangePage },
  { id: 'topology', group: 'Route', label: 'Topology', key: 't', list: topologyPage },
  { id: 'playground', group: 'Route', label: 'Playground', key: 'r', list: playgroundPage },
  { id: 'users', group: 'Manage', label: 'Users', key: 'u', tag: 'administrator', list: usersPage, one: userPage },
  { id: 'vhosts', group: 'Manage', label: 'Virtual hosts', key: 'v', tag: 'administrator', list: vhostsPage },
  { id: 'policies', group: 'Manage', label: 'Policies', key: 'p', tag: 'policymaker', list: policiesPage },
  { id: 'features', group: 'Manage', label: 'Features', key: 'f', tag: 'administrator', list: featuresPage },
];
