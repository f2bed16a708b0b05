// Runs pytest on Pyodide: `pyodide.mjs SITE-PACKAGES ARGUMENT...`. pytest is pure Python, so any Python's copy will do.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../setup/paths.mjs';
import { pyodideFolder } from '../setup/pyodide.mjs';

const [packages, ...args] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(path.join(pyodideFolder, 'pyodide.mjs')).href);
const python = await loadPyodide({ env: { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' } });
python.mountNodeFS('/project', root);
python.mountNodeFS('/packages', packages);
python.globals.set('args', python.toPy(args));
process.exitCode = python.runPython(`
import os, sys
sys.dont_write_bytecode = True
sys.path.append("/packages")
os.chdir("/project")
print("Python", sys.version)
import pytest
int(pytest.main(["--capture=sys", "-p", "no:faulthandler", *args]))
`);
