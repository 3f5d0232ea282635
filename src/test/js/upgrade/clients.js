// Clients by name, made of the module given, which UpgradeSuite works by remote control: a line of JSON in, a line out.
// Clients.java takes the same commands.
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { WebSocket } from '../live/tools.js';

const { connect } = await import(pathToFileURL(process.argv[2]));
const byName = new Map();

async function join({ client: name, url, endpoint, hello }) {
  const client = await connect(`${url}/ws/${endpoint}/r`, {
    WebSocket,
    token: name,
    connectMessage: endpoint === 'game' ? hello : undefined,
    reconnect: { minMs: 50, maxMs: 200 },
    requestTimeoutMs: 600_000,
  });
  const seen = { heard: [], answers: [], rewinds: 0, troubles: [] };
  client.on('Relayed', ({ from, name }) => seen.heard.push({ from, name }));
  client.onRewind(() => seen.rewinds++);
  client.onSessionLost((why) => seen.troubles.push(`session lost: ${why.message}`));
  client.onUndelivered((delivery) => seen.troubles.push(`${delivery.type} ended as ${delivery.status}`));
  client.onUndecodable((report) => seen.troubles.push(`cannot decode ${report.type}: ${report.error}`));
  byName.set(name, { client, seen });
  return client.id;
}

const commands = {
  send: ({ client }, { type, fields }) => void client.send(type, fields),
  request({ client, seen }, { id, type, fields }) {
    client.request(type, fields).then(
      (value) => seen.answers.push({ id, value: value ?? null }),
      (error) => seen.troubles.push(`${type} failed: ${error}`),
    );
  },
  leave: ({ client }) => client.close(),
  check: ({ client }) => client.world.check(),
  look: ({ client, seen }) => ({
    ...seen,
    synced: client.state === 'connected' && client.world.synced,
    tick: client.world.tick,
    release: client.release?.version ?? '',
    entities: [...client.world.entities].map(({ id, components }) => ({ id, ...components })),
  }),
};

for await (const line of createInterface({ input: process.stdin })) {
  const command = JSON.parse(line);
  const reply = await (command.do === 'join'
    ? join(command)
    : commands[command.do](byName.get(command.client), command));
  console.log(JSON.stringify(reply ?? null, (key, value) => (typeof value === 'bigint' ? String(value) : value)));
}
process.exit();
