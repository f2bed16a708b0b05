// The README and docs/ as the installed extension shows them, with no network.
import fs from 'node:fs';
import path from 'node:path';
import { dist, root } from '../setup/paths.mjs';
import { replaceFile } from './output.mjs';

/** Code comes first, so that what looks like a link or a heading in it is passed over. */
const markup = /^ *```[^]*?^ *```|`[^`\n]*`|(!?)\[([^\]]*)\]\(([^)\s]+)\)|^(#+) (.+)$/gm;
const pictureHint =
  '_To read this with its pictures, run **Assertpoint: Open Manual** from the Command Palette._';

/** The README, then the pages in the order in which it names them. */
function pages() {
  const readme = fs.readFileSync(path.join(root, 'README.md'), 'utf8');
  const place = (page) => readme.lastIndexOf(`(${page}`) >>> 0;
  const docs = fs.readdirSync(path.join(root, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...docs.map((name) => `docs/${name}`).sort((a, b) => place(a) - place(b))];
}

/** `link` and `picture` get a path from the root. A link to anything but a page becomes its text. */
function convert(page, { link, picture, heading = (whole) => whole }) {
  const known = pages();
  const text = fs.readFileSync(path.join(root, page), 'utf8');
  return text.replace(markup, (whole, isPicture, label, target, level, title) => {
    if (level) return heading(whole, level, title);
    if (!target || /^\w+:/.test(target)) return whole;
    const [file, fragment] = target.split('#');
    const from = file ? path.posix.join(path.posix.dirname(page), file) : page;
    if (isPicture) return picture(label, from);
    return known.includes(from) ? `[${label}](${link(from, fragment)})` : label;
  });
}

/** In one folder, since the Markdown preview loads no picture from above a page. */
export function writeManual() {
  const folder = path.join(dist, 'manual');
  const written = new Set();
  const write = (file, content) => {
    written.add(path.basename(file));
    replaceFile(path.join(folder, path.basename(file)), content);
    return path.basename(file);
  };
  const link = (page, fragment) => path.basename(page) + (fragment ? `#${fragment}` : '');
  const picture = (label, file) => `![${label}](${write(file, fs.readFileSync(path.join(root, file)))})`;
  for (const page of pages()) write(page, convert(page, { link, picture }));
  for (const name of fs.readdirSync(folder))
    if (!written.has(name) && !name.endsWith('.tmp')) fs.rmSync(path.join(folder, name));
}

/** VS Code shows only pictures from the web there, and follows only links to the web or within the page. */
export function extensionPage() {
  const anchor = (page, fragment) => ['page', path.basename(page, '.md'), fragment ?? []].flat().join('--');
  const slug = (title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
  const parts = pages().map((page, index) =>
    convert(page, {
      link: (...place) => `#${anchor(...place)}`,
      picture: () => '',
      heading: (_, level, title) => {
        const isTitle = level === '#';
        const line = `${index ? '#' : ''}${level} <a id="${anchor(page, isTitle ? undefined : slug(title))}"></a>${title}`;
        return isTitle && index === 0 ? `${line}\n\n${pictureHint}` : line;
      },
    }),
  );
  return parts.join('\n');
}
