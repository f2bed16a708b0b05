// A bundle of its own: with the parser and the encodings in it, the adapter would start more slowly.
export { writeXfailMarks } from '../server/xfail/writeMarks';
