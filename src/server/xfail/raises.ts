// Names the exception class of `raises=` in the test's file.
import { basename, dirname } from 'node:path';
import type { XfailTarget } from '../../protocol/failure';
import { legacyEncodingOf } from '../../python/encoding';
import { isIdentifier } from '../../python/keywords';
import type { PythonSource } from '../../python/source';
import { isWithin, type Namespace } from './namespace';

/** Undefined when the class cannot be named there. The marker then accepts any exception. */
export function nameRaisedClass(
  source: PythonSource,
  namespace: Namespace,
  { raises, path }: XfailTarget,
): string | undefined {
  if (!raises) return undefined;
  const { module, name } = raises;
  const [outer = '', ...inner] = name.split('.');
  if (![outer, ...inner].every(isIdentifier)) return undefined;

  if (module === 'builtins') return namespace.bindingOf(outer) ? namespace.viaModule(module, name) : name;
  const imported = namespace.existing(module, name) ?? likelyImport(namespace, module, name);
  if (imported) return imported;
  if (mayBeModuleOf(path, module)) {
    const binding = namespace.bindingOf(outer);
    return binding && !binding.import ? name : undefined;
  }

  const fitsEncoding = !legacyEncodingOf(source.text) || /^[ -~]*$/.test(module + name);
  const importable = module !== '__main__' && module.split('.').every(isIdentifier);
  return fitsEncoding && importable ? namespace.viaMember(module, name) : undefined;
}

function mayBeModuleOf(path: string, module: string): boolean {
  const stem = basename(path, '.py');
  return module.split('.').at(-1) === (stem === '__init__' ? basename(dirname(path)) : stem);
}

/** An import of the class from a package that holds its module, or a relative import of either. */
function likelyImport(namespace: Namespace, module: string, name: string): string | undefined {
  const [outer = ''] = name.split('.');
  for (const { name: variable, value } of namespace.imports) {
    const relative = /^\.+(.+)/.exec(value)?.[1];
    if (relative && `.${module}`.endsWith(`.${relative}`)) return `${variable}.${name}`;
    const sameClass = relative
      ? `.${module}.${outer}`.endsWith(`.${relative}`)
      : value.endsWith(`.${outer}`) && isWithin(module, value.slice(0, -outer.length - 1));
    if (sameClass) return variable + name.slice(outer.length);
  }
  return undefined;
}
