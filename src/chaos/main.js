// Runs the scenario that is named, or lists them all.
import { check } from './run.js';
import { disks } from './scenarios/disk.js';
import { nodes } from './scenarios/nodes.js';
import { redis } from './scenarios/redis.js';
import { sentinel } from './scenarios/sentinel.js';
import { single } from './scenarios/single.js';
import { upgrades } from './scenarios/upgrade.js';

const scenarios = { ...single, ...disks, ...nodes, ...redis, ...sentinel, ...upgrades };
const name = process.argv[2];

if (name === undefined) {
  for (const [known, { about }] of Object.entries(scenarios)) console.log(known.padEnd(22), about);
} else if (Object.hasOwn(scenarios, name)) {
  await check(name, scenarios[name]);
} else {
  console.error(`There is no scenario ${name}. With no name, they are listed.`);
  process.exit(2);
}
