// Parts of long texts, short enough for a list of faults.
const linesOf = (text: string) =>
  text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => line.slice(0, 240));

export const firstLines = (text: string, count: number) => linesOf(text).slice(0, count).join('\n');

export const lastLines = (text: string, count: number) => linesOf(text).slice(-count).join('\n');

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
