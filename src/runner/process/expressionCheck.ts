// Asks Python whether a text is an expression. Only that Python knows which syntax it accepts.
import { execFile } from 'node:child_process';

const check = `
import json, sys
def problem(text):
    try:
        compile(text.strip(), "<condition>", "eval")
    except (SyntaxError, ValueError) as error:
        return getattr(error, "msg", str(error))
print(json.dumps(problem(json.loads(sys.stdin.buffer.read()))))
`;

/** Resolves to the problem, to null for a valid expression, or to undefined if Python gave no answer. */
export async function problemWithExpression(
  python: string,
  text: string,
): Promise<string | null | undefined> {
  const answer = await new Promise<string>((resolve) => {
    const options = { timeout: 10_000, windowsHide: true };
    const child = execFile(python, ['-I', '-S', '-c', check], options, (error, stdout) =>
      resolve(error ? '' : stdout),
    );
    child.stdin?.on('error', () => undefined).end(JSON.stringify(text));
  });
  return /^(".*"|null)\s*$/.test(answer) ? (JSON.parse(answer) as string | null) : undefined;
}
