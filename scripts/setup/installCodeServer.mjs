// A process of its own, so that the install goes on while `npm test` waits for a stage.
import { setPriority } from 'node:os';
import { ensureCodeServer } from './codeServer.mjs';

setPriority(10);
await ensureCodeServer();
