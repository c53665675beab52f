import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { pack } from '../formats/packed.js';
import { readPageAsset, type PageAsset } from '../pipeline/report/page/assets.js';
import type { ProjectInfo, RunStatus } from './api.js';
import { carryKeypoints } from './carry.js';
import { findMask } from './find-mask.js';
import { bodyOf, bytesOf, json, jsonOf, Refusal, type Answer } from './http.js';
import { markedClip } from './marked-clip.js';
import { MARKS } from './marks-schema.js';
import { openExample, openUpload } from './new-project.js';
import type { Footage, Project } from './open-project.js';
import { outcomeOf, resultOf, runFile } from './outcome.js';

/** What one server knows. */
export interface Session {
  config?: string;
  project?: Project;
  /** Whether a video is on its way from the page. */
  opening?: boolean;
}

interface Call {
  request: IncomingMessage;
  session: Session;
  /** Aborted when the page no longer waits. */
  signal: AbortSignal;
}

/** `name` is the path's last part, decoded, for a route that ends in a star. */
type Handler = (call: Call, name: string) => Answer | Promise<Answer>;

const MOST_VIDEO_BYTES = 2e9;
const MOST_MESH_BYTES = 200e6;

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Studio</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="studio.css">
<script defer src="studio.js"></script>
<body><noscript>The studio needs JavaScript.</noscript></body>
</html>
`;

const ROUTES: Partial<Record<string, Handler>> = {
  'GET /': () => ({ type: 'text/html', body: PAGE }),
  'GET /studio.js': asset('studio.js', 'text/javascript'),
  'GET /studio.css': asset('studio.css', 'text/css'),
  'GET /licenses.txt': asset('licenses.txt', 'text/plain'),

  'GET /project': ({ session: { project } }) => json(project && infoOf(project)),
  'PUT /video/*': ({ session, request }, name) =>
    begin(session, () => openUpload(name, bodyOf(request, MOST_VIDEO_BYTES), session.config)),
  'POST /example': ({ session }) => begin(session, () => openExample(session.config)),
  'GET /frames/*': async (call, name) => ({ type: 'image/jpeg', body: await footageOf(call).frames.jpeg(name) }),

  'GET /marks': async (call) => json(await footageOf(call).marks.read()),
  'PUT /marks': async (call) => {
    const saved = await jsonOf(call.request, z.object({ marks: MARKS, revision: z.string() }));
    return json(await footageOf(call).marks.save(saved));
  },
  'GET /mesh': async (call) => packed(await footageOf(call).marks.mesh()),
  'PUT /mesh/*': async (call, name) =>
    json(await footageOf(call).marks.importMesh(name, await bytesOf(call.request, MOST_MESH_BYTES))),
  'DELETE /mesh': async (call) => json(await footageOf(call).marks.setMesh(undefined)),
  'POST /mask': async (call) => json(await findMask(footageOf(call).video, await jsonOf(call.request, MARKS))),
  'POST /carry': async (call) => {
    const marks = await jsonOf(call.request, MARKS);
    return json(await carryKeypoints(markedClip(footageOf(call).video, marks), marks.keypoints, call.signal));
  },

  'GET /run': statusOf,
  'POST /run': async (call) => {
    const { marks, job } = footageOf(call);
    const { draft } = await jsonOf(call.request, z.object({ draft: z.boolean() }));
    await marks.commit();
    job.start(draft);
    return statusOf(call);
  },
  'DELETE /run': async (call) => {
    await footageOf(call).job.cancel();
    return statusOf(call);
  },
  'GET /result': async (call) => packed(await resultOf(projectOf(call).folder)),
  'GET /files/*': (call, name) => runFile(projectOf(call).folder, name),
};

/** Answers a request that has been admitted. */
export async function route(address: string, call: Call): Promise<Answer> {
  const [path] = address.split('?');
  const [, folder, name] = /^(\/[^/]*\/)(.*)$/.exec(path) ?? [];
  const handler = ROUTES[`${call.request.method} ${folder ? `${folder}*` : path}`];
  if (!handler) throw new Refusal(404, 'The studio has nothing at this address.');
  return handler(call, decoded(name ?? ''));
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    throw new Refusal(400, 'The address is malformed.');
  }
}

function asset(name: PageAsset, type: string): Handler {
  return async () => ({ type, body: (await readPageAsset(name)) ?? '' });
}

function packed(value: unknown): Answer {
  return { type: 'application/json', body: pack(value ?? null) };
}

function infoOf({ name, folder, notes, footage }: Project): ProjectInfo {
  if (!footage) return { name, folder, notes };
  const { width, height, times } = footage.video;
  return { name, folder, notes, video: { width, height, times: [...times] } };
}

async function statusOf(call: Call): Promise<Answer> {
  const { folder, footage } = projectOf(call);
  // Copied first: a job that ends while the folder is read must not be told with the outcome from before it.
  const job = structuredClone(footage?.job.status) ?? { state: 'idle', stages: [], messages: [] };
  return json({ job, outcome: await outcomeOf(folder) } satisfies RunStatus);
}

async function begin(session: Session, open: () => Promise<Project>): Promise<Answer> {
  if (session.project || session.opening) throw new Refusal(409, 'The studio has a video already. Reload the page.');
  session.opening = true;
  session.project = await open().finally(() => (session.opening = false));
  return json(infoOf(session.project));
}

function projectOf({ session: { project } }: Call): Project {
  if (!project) throw new Refusal(409, 'Choose a video first.');
  return project;
}

function footageOf(call: Call): Footage {
  const { footage } = projectOf(call);
  if (!footage) throw new Refusal(409, 'This run has no video.');
  return footage;
}
