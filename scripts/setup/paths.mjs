import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.resolve(path.dirname(fileURLToPath(import.meta.url)), '../..');
export const cache = path.join(root, '.cache');
export const dist = path.join(root, 'dist');
export const results = path.join(cache, 'results');
export const example = path.join(root, 'examples', 'shop');
