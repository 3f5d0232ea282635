// The scripts of docs/conformance, which the JVM client and the server are held to as well.
import { test } from 'node:test';
import { ClientRun } from './conformance/client-run.js';
import { clientScripts } from './conformance/scripts.js';

for (const script of clientScripts()) test(script.name, (t) => new ClientRun(t, script).play());
