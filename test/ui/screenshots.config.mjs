import config from './playwright.config.mjs';

export default { ...config, testMatch: ['screenshots.ts', 'animation.ts'], reporter: 'list' };
