// What Microsoft's Python extension assumes where its settings say nothing.

/** If both are enabled, the Python extension runs the first. */
export const theirFrameworks = ['pytest', 'unittest'];

/**
 * The extension's default also has `-v` and `-s .`. The latter would only hide a tests folder without
 * `__init__.py`.
 */
export const theirUnittestArgs = ['-p', '*test*.py'];
