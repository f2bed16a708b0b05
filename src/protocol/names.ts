// The protocols' fixed names. They stand apart from the parsers, which the extension activates without.

export const debugType = 'assertpoint';

export const frameworks = ['pytest', 'unittest', 'nose2', 'absltest', 'django'] as const;

export const filterIds = ['assertion', 'error', 'background', 'caught'] as const;

export const actions = [
  'resume',
  'skip',
  'skipAlways',
  'retry',
  'xfail',
  'skipTest',
  'resumeAlike',
  'restartTest',
  'tryFix',
] as const;

/** Where a project's virtual environment is looked for, in this order. */
export const environmentFolders = ['.venv', 'venv', 'env', '.env', '.conda'];

/** A source breakpoint whose condition starts like this pauses at a failure of its statement, without tracing. */
export const failedCondition = /^\s*failed\(\s*\)/;
