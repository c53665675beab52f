import type { Contact } from '../../../fields/model.js';
import { leastBy } from '../../../numerics/statistics.js';
import { length } from '../../../numerics/vec3.js';
import type { Settled, SupportKind } from '../../identify/physics.js';
import type { Report } from '../report.js';
import { kilopascals, newtons, rounded } from './units.js';

/** A small table of text. The first cell of a row names it. */
export interface FactTable {
  title: string;
  columns?: string[];
  rows: string[][];
  note?: string;
}

export interface Findings {
  physics: Omit<Report['physics'], 'contacts'> & { contacts: Pick<Contact, 'from' | 'until' | 'newtons'>[] };
  twin: Pick<Report['twin'], 'material' | 'damping' | 'note'> & { vibration: { hertz: number } | null };
}

const SUPPORTS: Record<SupportKind, string> = {
  stand: 'held where it stands',
  clamp: 'held by a clamp',
  'still part': 'held by the part that stays still',
  given: 'held where you said',
  table: 'loose on a table',
  none: 'free',
};

const VALUES: Record<keyof Settled, string> = {
  stiffness: 'modulus',
  variation: 'its variation',
  damping: 'damping',
  poisson: "Poisson's ratio",
};

/** What holds and touches the object, and what it is made of, in a sentence each. */
export function physicsSentences({ physics: { support, contacts, youngRange, settled } }: Findings): string[] {
  const hardest = contacts.length > 0 && newtons(leastBy(contacts, (contact) => -length(contact.newtons)).newtons);
  const touches = hardest
    ? `touched ${contacts.length === 1 ? 'once' : `${contacts.length} times`}, with up to ${hardest}`
    : 'no touch is simulated';
  const open = (Object.keys(VALUES) as (keyof Settled)[]).filter((value) => !settled[value]);
  return [
    `The object is ${SUPPORTS[support]}, and ${touches}.`,
    `Young's modulus is ${kilopascals(...youngRange)}.` +
      (open.length > 0 ? ` Not settled by the clip: ${open.map((value) => VALUES[value]).join(', ')}.` : ''),
  ];
}

export function physicsTables(findings: Findings): FactTable[] {
  return [contactTable(findings), materialTable(findings)];
}

function contactTable({ physics: { support, contacts } }: Findings): FactTable {
  const rows = contacts.map((contact, i) => [
    `${i + 1}`,
    `${contact.from.toFixed(2)} to ${contact.until.toFixed(2)} s`,
    newtons(contact.newtons),
  ]);
  const note =
    rows.length > 0
      ? "Times count from the clip's first frame. Forces are the simulation's, so they scale with the modulus."
      : 'No touch is simulated.';
  return {
    title: 'Support and contacts',
    columns: ['Touch', 'When', 'Peak force'],
    rows,
    note: `The object is ${SUPPORTS[support]}. ${note}`,
  };
}

function materialTable({ physics: { youngRange, settled }, twin }: Findings): FactTable {
  const { material, damping, vibration, note } = twin;
  const status = (value: keyof Settled): string => (settled[value] ? 'settled' : 'not settled');
  return {
    title: 'Material',
    columns: ['Property', 'Value', 'By the clip'],
    rows: [
      ["Young's modulus", kilopascals(...youngRange), status('stiffness')],
      ['Stiffest over softest part', `× ${rounded(youngRange[1] / youngRange[0], 2)}`, status('variation')],
      ['Damping (Rayleigh β)', `${rounded(1000 * damping.stiffness, 2)} ms`, status('damping')],
      ["Poisson's ratio", material.poisson.toFixed(2), status('poisson')],
      ['Density', `${rounded(material.density, 3)} kg/m³`, 'not settled'],
      ...(vibration ? [['Free vibration', `${vibration.hertz.toFixed(2)} Hz`, 'seen']] : []),
    ],
    note,
  };
}
