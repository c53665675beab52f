import type { ViewerModel } from '../../../pipeline/report/page/viewer-model.js';
import { checkbox, dropdown, group, hint } from '../controls.js';
import { messageOf } from '../dom.js';
import { inWorker } from '../worker/client.js';
import type { Resolution, SampledMesh } from '../worker/protocol.js';

const NAMES: Record<Resolution, string> = {
  coarse: 'Coarse',
  volume: 'Training mesh',
  rest: 'Rest surface',
  fine: 'Fine',
};

/** Controls that put the same model on meshes of other resolutions, starting with its rest surface. */
export function meshSwitch(
  toy: ViewerModel,
  onMesh: (mesh: SampledMesh, edges: boolean) => void,
  onEdges: (shown: boolean) => void,
): HTMLElement {
  const status = hint();
  const choice = dropdown<Resolution>('Resolution', NAMES, (resolution) => void choose(resolution));
  const edges = checkbox('Show edges', false, onEdges);

  async function choose(resolution: Resolution): Promise<void> {
    choice.input.value = resolution;
    status.textContent = 'Evaluating the basis…';
    try {
      const mesh = await inWorker({ kind: 'sample', toy, resolution });
      if (choice.input.value !== resolution) return;
      status.textContent = `${(mesh.surface.positions.length / 3).toLocaleString('en')} vertices`;
      onMesh(mesh, edges.input.checked);
    } catch (error) {
      status.textContent = `This mesh could not be made: ${messageOf(error)}`;
    }
  }
  void choose('rest');
  return group('Mesh', choice.root, edges.root, status);
}
