// A loopback web server for the scenarios. It serves them and the client, passes /ws/ on to the Java server
// over links that it cuts on request, and is itself a foreign WebSocket server at /foreign.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { WebSocketServer } from './tools.js';

const SOURCES = new URL('../../../', import.meta.url);

export async function startGateway(javaPort, headers = {}) {
  const sockets = new Set();
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const foreign = new WebSocketServer({ noServer: true });

  const server = createServer(async ({ url }, response) => {
    if (url === '/cut') cut();
    const script = /^(\/[\w-]+)+\.js$/.test(url) && (await readFile(new URL(`.${url}`, SOURCES)));
    response.writeHead(200, { ...headers, 'content-type': script ? 'text/javascript' : 'text/html' }).end(script || '');
  });
  server.on('upgrade', (request, socket, head) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    if (request.url === '/foreign') foreign.handleUpgrade(request, socket, head, echo);
    else forward(request, socket, javaPort);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      cut();
      server.close().closeAllConnections();
    },
  };
}

function echo(peer) {
  peer.send('gibberish');
  peer.on('message', (data, binary) => peer.send(data, { binary }));
}

function forward({ url, headers }, socket, port) {
  const upstream = connect({ host: '127.0.0.1', port, noDelay: true });
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  upstream.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
  socket.pipe(upstream).pipe(socket);
  socket.on('error', () => {}).on('close', () => upstream.destroy());
  upstream.on('error', () => socket.destroy());
}
