// A file that exists only on a remote machine. Its path is written so that it cannot name a local file.

const mark = '/<remote>';

export const isRemotePath = (path: string) => path.startsWith(`${mark}/`);

/** `path` is absolute, has forward slashes, and has no `..` in it. */
export const markRemote = (path: string) => (path.startsWith('/') ? mark + path : `${mark}/${path}`);

export const unmarkRemote = (path: string) => path.slice(mark.length).replace(/^\/(?=[a-z]:\/)/i, '');

/** The first `sourceReference` of such files, far above a session's other ids. */
export const remoteReference = 2 ** 30;
