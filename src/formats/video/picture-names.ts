import { readdir } from 'node:fs/promises';
import { InputError, type Warn } from '../../errors.js';
import { explainingFailure } from '../files.js';
import { checkFrameCount } from './limits.js';

const READABLE = /\.(png|jpe?g|jfif|webp|tiff?|avif|gif)$/i;
const UNREADABLE = /\.(bmp|hei[cf]|exr|dpx|tga|p[bgp]m|jp2|jxl|dng|cr[23]|nef|arw)$/i;
export const NATURAL_ORDER: Intl.Collator = new Intl.Collator('en', { numeric: true });

/** The pictures that make up a folder's frames, with 2 before 10. */
export async function listPictures(folder: string, warn: Warn): Promise<string[]> {
  const entries = await explainingFailure(`list ${folder}`, () => readdir(folder, { withFileTypes: true }));
  const files = entries.filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.')).map(({ name }) => name);
  const pictures = files.filter((name) => READABLE.test(name));
  checkFrameCount(pictures.length, folder);

  const unreadable = files.filter((name) => UNREADABLE.test(name));
  const conversion = `cannot be read (${examples(unreadable)}). Convert them to PNG or JPEG.`;
  if (pictures.length === 0) {
    throw new InputError(
      unreadable.length > 0
        ? `The pictures in ${folder} ${conversion}`
        : `The folder ${folder} holds no pictures. Give a video file, or the folder that holds its frames as PNG or JPEG.`,
    );
  }
  if (unreadable.length > 0) warn(`Some pictures in ${folder} are left out, as they ${conversion}`);

  const numbered = pictures.filter((name) => numberInName(name) !== undefined);
  if (numbered.length <= pictures.length / 2) return pictures.sort(NATURAL_ORDER.compare);
  const strays = pictures.filter((name) => numberInName(name) === undefined);
  if (strays.length > 0) warn(`Pictures in ${folder} with no number in their name are left out: ${examples(strays)}.`);
  checkOneSeries(numbered.sort(NATURAL_ORDER.compare), folder);
  return numbered;
}

export function isPictureName(name: string): boolean {
  return READABLE.test(name) || UNREADABLE.test(name);
}

/** An ending starts with a letter, so clip.0012 has none. */
export function stemOf(name: string): string {
  return name.replace(/\.[a-z][a-z\d]{1,4}$/i, '');
}

/** The last number before the ending, which is the frame that a labelling tool's export is taken to mean. */
export function numberInName(name: string): number | undefined {
  const digits = stemOf(name).match(/\d+/g)?.at(-1);
  return digits === undefined ? undefined : Number(digits);
}

/** Refuses colour_1 beside depth_1, and 1.png beside 1.jpg, but not take1_1 beside take2_1. */
function checkOneSeries(names: string[], folder: string): void {
  const patternOf = (name: string): string => name.replace(/\d+/g, '0');
  const holders = new Map<number | undefined, string>();
  for (const name of names) {
    const other = holders.get(numberInName(name)) ?? name;
    if (patternOf(other) !== patternOf(name)) {
      throw new InputError(
        `${folder} holds more than one series of pictures: ${other} and ${name} have the same number. ` +
          'Keep only the frames of one video in the folder.',
      );
    }
    holders.set(numberInName(name), name);
  }
}

export function examples(names: string[]): string {
  return names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(' and ');
}
