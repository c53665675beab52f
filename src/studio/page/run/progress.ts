import type { JobStatus, Outcome } from '../../api.js';
import { hint, notice, row } from '../controls.js';
import { element, type Child } from '../dom.js';
import { factTable, scoreList } from './findings.js';

/** The stages in a newcomer's words. One that is not here goes by its own name. */
const STAGES: Partial<Record<string, string>> = {
  inputs: 'Reading the video',
  'rest shape': 'Finding the shape at rest',
  'volume mesh': 'Filling it with tetrahedra',
  tracks: 'Following points',
  survey: 'Fitting a coarse mesh',
  'second look': 'Following points again',
  physics: 'Finding the support, the touches and the material',
  lift: 'Lifting the motion into 3D',
  loads: 'Simulating more loads',
  field: 'Fitting the basis',
  'latent map': 'Fitting the latent map',
  encoder: 'Fitting the encoder',
  'joint training': 'Training on the video',
  twin: 'Testing against full FEM',
  encoding: 'Encoding the frames',
  reenactment: 'Acting the clip out',
  prediction: 'Predicting the end of the clip',
  outputs: 'Writing the files',
};

const DOWNLOADS = ['overlay.mp4', 'animation.glb', 'model.safetensors', 'filmed.json'];

export function jobParts({ state, stages, messages, error }: JobStatus): Child[] {
  const lines = stages.map(({ name, share, seconds, reused }) => {
    const label = STAGES[name] ?? name;
    const bar = element('progress', { ariaLabel: label, ...(share !== undefined && { value: share }) });
    const finish = reused ? 'reused' : seconds?.toFixed(1).concat(' s');
    const end = finish ? hint(finish) : state === 'running' ? bar : hint('stopped');
    return element('li', finish ? 'finished' : '', element('span', {}, label), end);
  });
  const title = {
    idle: '',
    running: 'Running',
    done: 'Finished',
    failed: 'The run failed',
    cancelled: 'The run was cancelled',
  }[state];
  return [
    element('h2', {}, title),
    error !== undefined && notice('error', error),
    lines.length > 0 ? element('ol', 'stages', ...lines) : state === 'running' && hint('Starting…'),
    // A finished run's warnings are with its result.
    ...messages.map(({ kind, message }) =>
      kind === 'note' ? hint(message) : state !== 'done' && notice(kind, message),
    ),
  ];
}

export function outcomeParts({ verdict, scores, physics = [], warnings, files }: Outcome, title: string): Child[] {
  const link = (text: string, href: string, className: string): HTMLElement => element('a', { href, className }, text);
  const report = Object.assign(link('Open the report', 'files/report.html', 'button'), {
    target: '_blank',
    rel: 'noopener',
  });
  return [
    element('h2', {}, title),
    verdict && notice(verdict.tone, element('strong', {}, verdict.headline), `\n${verdict.detail}`),
    scores && scoreList(scores),
    ...warnings.map((warning) => notice('warning', warning)),
    row(
      link('Poke it', '#poke', 'button primary'),
      link('Inspect it', '#inspect', 'button'),
      files.includes('report.html') && report,
    ),
    ...physics.map(factTable),
    element('p', 'row hint', ...DOWNLOADS.map((name) => files.includes(name) && link(name, `files/${name}`, ''))),
  ];
}
