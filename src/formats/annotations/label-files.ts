import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessBadInput } from '../../errors.js';
import { explainingFailure } from '../files.js';
import { checkLimit, readBoundedBytes } from '../text-limits.js';
import { decodeText } from '../text.js';
import { MOST_FILES_IN_FOLDER } from './limits.js';

/** A file in a folder or in an archive. */
export interface Member {
  path: string;
  read(): Buffer | Promise<Buffer>;
}

/** Labels that have a file for each picture. */
export interface LabelFiles {
  tool: keyof typeof TOOLS;
  files: Member[];
}

const TOOLS = {
  // CVAT's JSON has shapes too, beside its tracks.
  labelme: { ending: /\.json$/i, content: /^(?!.*"tracks"\s*:).*"shapes"\s*:/s },
  yolo: { ending: /\.txt$/i, content: /^\s*\d+(\.0*)?([ \t]+-?\d[\d.e-]*){4}/ },
};
/** Enough to get past a camera, a config file or pictures without labels. */
const FILES_SAMPLED = 20;
/** Where YOLO's data sets keep their labels, up to two folders deep. */
const SUBFOLDER = /^(labels|train|val|valid|validation|test|default)$/i;

export async function membersOfFolder(folder: string, depth: number = 2): Promise<Member[]> {
  const entries = await explainingFailure(`list ${folder}`, () => readdir(folder, { withFileTypes: true }));
  const members: Member[][] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) members.push([{ path, read: () => bytesAt(path) }]);
    else if (depth > 0 && SUBFOLDER.test(entry.name)) members.push(await membersOfFolder(path, depth - 1));
  }
  return members.flat();
}

/** A picture without labels has an empty file. */
async function bytesAt(path: string): Promise<Buffer> {
  const isEmpty = (await stat(path).catch(() => undefined))?.size === 0;
  return isEmpty ? Buffer.alloc(0) : readBoundedBytes(path, 'label file');
}

export async function labelFilesAmong(members: Member[], path: string): Promise<LabelFiles | undefined> {
  for (const tool of ['labelme', 'yolo'] as const) {
    const { ending, content } = TOOLS[tool];
    const files = members.filter((member) => ending.test(member.path)).sort((a, b) => (a.path < b.path ? -1 : 1));
    checkLimit(files.length, MOST_FILES_IN_FOLDER, 'label files', path);
    let sampled = 0;
    for (const file of files) {
      const text = await textOf(file);
      if (content.test(text)) return { tool, files };
      if (text !== '' && ++sampled === FILES_SAMPLED) break;
    }
  }
  return undefined;
}

async function textOf(member: Member): Promise<string> {
  const bytes = await member.read();
  try {
    return decodeText(bytes, member.path);
  } catch (error) {
    return unlessBadInput(error) ?? '';
  }
}
