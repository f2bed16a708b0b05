// Writes the runtime's protocol.pyi. Run it after a change to a message in src/protocol.
import fs from 'node:fs';
import { pythonTypes, stubFile } from './build/pythonTypes.mjs';

fs.writeFileSync(stubFile, pythonTypes());
