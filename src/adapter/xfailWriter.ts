// This is a separate bundle, because the parser and the encodings would slow the adapter's start.
export { writeXfailMarks } from '../server/xfail/writeMarks';
