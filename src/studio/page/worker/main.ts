// The worker's entry. It either does one job or runs one simulation.
import { encodeGlb } from '../../../formats/motion/glb-document.js';
import type { Answers, Command, Job, Reply, Tick } from './protocol.js';
import { sampleMesh } from './sample-mesh.js';
import { Simulation } from './simulation.js';

type Value = Answers[Job['kind']] | Tick;

const reply = (message: Reply<Value>): void => self.postMessage(message);
const fail = (error: unknown): void => reply({ error: error instanceof Error ? error.message : String(error) });
let simulation: Simulation | undefined;

async function handle(message: Job | Command): Promise<void> {
  if (message.kind === 'sample') reply({ value: await sampleMesh(message.toy, message.resolution) });
  else if (message.kind === 'export') {
    const { surface, shapes } = message.mesh;
    reply({ value: await encodeGlb({ rest: surface.positions, shapes, frames: message.frames }, surface) });
  } else if (message.kind === 'start') simulation = new Simulation(message, (value) => reply({ value }));
  else simulation?.obey(message);
}

self.onmessage = ({ data }: MessageEvent<Job | Command>): void => void handle(data).catch(fail);
