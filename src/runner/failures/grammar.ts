// This is a separate bundle, because the parser would slow the start of every run.
export { loadGrammar } from '../../python/grammar';
