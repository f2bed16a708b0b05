// Ids from 601: a source file cannot be read, or its xfail marker cannot be changed.
import { define } from '../userError';

export const documentNotOpen = define(601, (uri: string) => `${uri} is not open. Open it and try again.`);

/** `reason` ends with its own remedy. */
export const fileUnreadable = define(602, (file: string, reason: string) => `Cannot read ${file}. ${reason}`);

export const fileReadOnly = define(603, () => 'The file is read-only. Make it writable and try again.');

export const unknownEncoding = define(
  604,
  (encoding: string) => `Assertpoint does not know the file's encoding, ${encoding}. Save it as UTF-8.`,
);

export const invalidEncoding = define(
  605,
  (encoding: string) => `The file is not valid ${encoding}. Save it as UTF-8, or correct its coding line.`,
);

export const openedInWrongEncoding = define(
  606,
  (file: string, encoding: string) =>
    `${file} is in ${encoding} but was opened in another encoding, so saving it would lose characters. ` +
    'Reopen it with the right encoding and try again.',
);

export const syntaxErrorBeforeTest = define(
  607,
  (file: string, test: string) => `${file} has a syntax error at or before ${test}. Fix it and try again.`,
);

export const testNotDefined = define(
  608,
  (file: string, test: string) =>
    `${file} has no "def" for ${test}. If the test was renamed or moved, run it again; if it is generated, ` +
    'edit the code that makes it.',
);

export const testDefinedTwice = define(
  609,
  (file: string, name: string) =>
    `${file} defines ${name} in several branches. Edit the one that ran by hand.`,
);

export const casesChanged = define(
  610,
  (test: string) => `The cases of ${test} have changed since the run. Run it again.`,
);

export const noFailureToMark = define(
  611,
  (test: string) => `${test} has no failure that xfail would cover. Run it again first.`,
);

export const noUnexpectedPass = define(
  612,
  (test: string) => `${test} did not pass unexpectedly in its last run. Run it again first.`,
);
