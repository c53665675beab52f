import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../errors.js';
import { readJson } from '../formats/json.js';
import { NOT_BUILT, readPageAsset } from '../pipeline/report/page/assets.js';
import { SETTINGS_SCHEMA } from '../pipeline/settings.js';
import { admit, SAFE_HEADERS } from './guard.js';
import { Refusal, type Answer } from './http.js';
import { openProject, type ProjectOptions } from './open-project.js';
import { route, type Session } from './routes.js';

/** What `startStudio` takes: the flags of `pipeline studio`. */
export interface StudioOptions extends ProjectOptions {
  port?: number;
}

export interface Studio {
  /** With the token. */
  url: string;
  /** Undefined until a video is chosen. */
  folder?: string;
  /** Stops serving, and cancels a run in progress. */
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

/**
 * Serves the studio to this machine alone.
 * @throws InputError for a fault in the files, or a port that is taken
 */
export async function startStudio({ port = 0, ...options }: StudioOptions): Promise<Studio> {
  if ((await readPageAsset('studio.js')) === undefined) throw new Error(NOT_BUILT);
  if (options.config !== undefined) await readJson(options.config, 'config file', SETTINGS_SCHEMA);
  const session: Session = { config: options.config, project: await openProject(options) };
  const token = randomBytes(16).toString('hex');
  const server = createServer((request, response) => void serve(request, response, session, token));
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = { EADDRINUSE: 'another program is using it', EACCES: 'permission is denied' }[error.code ?? ''];
    throw cause
      ? new InputError(`Cannot listen on port ${port}: ${cause}. Choose another, or leave out --port.`)
      : error;
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    folder: session.project?.folder,
    async close(): Promise<void> {
      server.close().closeAllConnections();
      await session.project?.footage?.job.cancel();
    },
  };
}

async function serve(
  request: IncomingMessage,
  response: ServerResponse,
  session: Session,
  token: string,
): Promise<void> {
  const gone = new AbortController();
  response.once('close', () => gone.abort());
  let [status, answer]: [number, Answer] = [200, { type: 'text/plain', body: '' }];
  try {
    const address = admit(request, token);
    // The page's own addresses are relative, so they need the slash.
    if (address === '') [status, answer.headers] = [308, { Location: `/${token}/` }];
    else answer = await route(address, { request, session, signal: gone.signal });
  } catch (error) {
    status = error instanceof Refusal ? error.status : error instanceof InputError ? 422 : 500;
    answer.body = error instanceof Error ? error.message : String(error);
    // What is left of a refused body is not read.
    if (!request.complete) answer.headers = { Connection: 'close' };
  }
  const { type, body, headers } = answer;
  const contentType = type.startsWith('text/') ? `${type}; charset=utf-8` : type;
  response.writeHead(status, { ...SAFE_HEADERS, 'Content-Type': contentType, ...headers });
  // A stream fails when the browser stops reading, and there is then nobody to tell.
  if (body instanceof Readable) await pipeline(body, response).catch(() => undefined);
  else response.end(body);
}
