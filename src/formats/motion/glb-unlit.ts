import { Extension, type WriterContext } from '@gltf-transform/core';

const NAME = 'KHR_materials_unlit';

/** Makes all of a document's materials unlit. A viewer that lacks the extension lights them. */
export class AllUnlit extends Extension {
  static override readonly EXTENSION_NAME: string = NAME;
  override readonly extensionName: string = NAME;

  read(): this {
    return this;
  }

  write({ jsonDoc }: WriterContext): this {
    for (const material of jsonDoc.json.materials ?? []) material.extensions = { [NAME]: {} };
    return this;
  }
}
