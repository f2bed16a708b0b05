import { mkdirSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export function cacheFolderFor(env: NodeJS.ProcessEnv, platform: NodeJS.Platform, home: string): string {
  if (env.ASSERTPOINT_CACHE_DIR) return env.ASSERTPOINT_CACHE_DIR;
  if (platform === 'win32') return path.win32.join(env.LOCALAPPDATA || home, 'assertpoint', 'Cache');
  if (platform === 'darwin') return path.posix.join(home, 'Library', 'Caches', 'assertpoint');
  // The XDG specification calls an empty or relative value invalid. Such a value would point into the project.
  const { XDG_CACHE_HOME: chosen = '' } = env;
  return path.posix.join(chosen.startsWith('/') ? chosen : path.posix.join(home, '.cache'), 'assertpoint');
}

export function makeCacheFolder({ env, cwd }: { env: NodeJS.ProcessEnv; cwd: string }): string {
  const folder = path.resolve(cwd, cacheFolderFor(env, process.platform, os.homedir()));
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch {
    // Without a cache a run is only slower.
  }
  return folder;
}
