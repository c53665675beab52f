import { isNode, LineCounter, parseDocument, type YAMLError } from 'yaml';
import type { ZodType } from 'zod';
import { InputError } from '../errors.js';
import { validated } from './json.js';
import { readBoundedText } from './text-limits.js';

/**
 * Reads a YAML file, of which JSON is a kind, and checks it against the schema that its content calls for. `what` is a
 * noun, such as "batch file".
 */
export async function readYaml<T>(path: string, what: string, schemaFor: (value: unknown) => ZodType<T>): Promise<T> {
  const name = `The ${what} ${path}`;
  const lineCounter = new LineCounter();
  // Text copied from a web page has no-break spaces, which YAML would take as part of a key or a value.
  const text = (await readBoundedText(path, what)).replace(/(?<=^|[:,-])[ \u00a0]+/gm, (gap) => ' '.repeat(gap.length));
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line } = lineCounter.linePos(fault.pos[0]);
    throw new InputError(`${name} needs correcting at line ${line}: ${causeOf(fault, text.split('\n')[line - 1])}.`);
  }
  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    throw new InputError(`${name} needs correcting: ${(error as Error).message}. Quote a value that starts with "*".`);
  }
  return validated(value, schemaFor(value), name, (steps) => {
    // A schema may have put a single value in a list, so the path can be a step longer than the file's.
    const node = [steps, steps.slice(0, -1)].map((way) => way.length > 0 && document.getIn(way, true)).find(isNode);
    return node?.range ? lineCounter.linePos(node.range[0]).line : undefined;
  });
}

function causeOf({ code, message }: YAMLError, line: string): string {
  if (line.startsWith('```')) return 'it has the ``` of a Markdown block. Remove those lines';
  if (/^\s*\/[/*]/.test(line)) return 'a comment starts with #';
  return code === 'MULTIPLE_DOCS' ? 'a second document starts. Keep one' : message;
}
