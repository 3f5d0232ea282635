// GET / under wrk with 64 connections, beside a bare Quarkus resource. Ends with one JSON line.
import { execFileSync } from 'node:child_process';
import { PEER_JDK, buildAll, median, serve, spread } from './lib/apps.js';

const RUNS = 5;

function wrk({ url }, seconds) {
  const report = execFileSync('wrk', ['-t1', '-c64', `-d${seconds}s`, url], { encoding: 'utf8' });
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(report);
  return Number(report.match(/Requests\/sec:\s+([\d.]+)/)[1]);
}

const { bare, fast, image } = buildAll();
const java = `${PEER_JDK}/bin/java`;
const commands = { bare: [java, '-jar', bare], image: [image], jar: [java, '-jar', fast] };
const servers = [];
try {
  for (const [name, command] of Object.entries(commands)) servers.push({ name, rates: [], ...(await serve(command)) });
  for (const server of servers) wrk(server, 25);
  for (let run = 0; run < RUNS; run++) for (const server of servers) server.rates.push(wrk(server, 4));
} finally {
  await Promise.all(servers.map(({ stop }) => stop()));
}
for (const { name, rates } of servers) console.log(`| ${name} | ${spread(rates)} |`);
const [peer, ours, jar] = servers.map(({ rates }) => median(rates));
console.log(JSON.stringify({ requestsRatio: +(ours / peer).toFixed(2), jarRequestsRatio: +(jar / peer).toFixed(2) }));
