// What Microsoft's Python extension assumes where its settings say nothing.

/** If both are enabled, it runs the first. */
export const theirFrameworks = ['pytest', 'unittest'];

/** Its default also has `-v`, and `-s .`, which would only hide a tests folder without `__init__.py`. */
export const theirUnittestArgs = ['-p', '*test*.py'];
