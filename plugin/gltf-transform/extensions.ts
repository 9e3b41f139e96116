/** glTF-Transform drops an extension that has no class. These two carry theirs as plain JSON. */
import {
  Extension,
  ExtensionProperty,
  PropertyType,
  RefMap,
  type Document,
  type ExtensibleProperty,
  type GLTF,
  type IProperty,
  type Mesh,
  type Nullable,
  type ReaderContext,
  type WriterContext,
} from '@gltf-transform/core';
import type { KittycadJson } from '../../src/formats/gltf/kittycad/types.js';
import { KITTYCAD, TOLBAND, extensionData } from '../../src/formats/gltf/types.js';

interface DataFields extends IProperty {
  json: Record<string, unknown>;
  /** On a node's or a mesh's data: the root's data that it speaks of. `mergeDocuments` brings it along. */
  root: Data;
  /** On the root's data: the meshes that it names by index. */
  meshes: RefMap<Mesh>;
}

/** An extension's JSON on the root, a node or a mesh. `prune` keeps a node that has one. */
abstract class Data extends ExtensionProperty<DataFields> {
  declare extensionName: string;
  declare propertyType: string;
  declare parentTypes: string[];

  protected abstract get owner(): string;

  protected init(): void {
    this.extensionName = this.owner;
    this.propertyType = `${this.owner} data`;
    this.parentTypes = [PropertyType.ROOT, PropertyType.NODE, PropertyType.MESH];
  }

  protected override getDefaults(): Nullable<DataFields> {
    return Object.assign(super.getDefaults() as IProperty, { json: {}, root: null, meshes: new RefMap<Mesh>() });
  }

  getJson(): Record<string, unknown> {
    return this.get('json');
  }

  setJson(json: object): this {
    return this.set('json', json as Record<string, unknown>);
  }

  getRootData(): Data | null {
    return this.getRef('root');
  }

  setRootData(root: Data): this {
    return this.setRef('root', root);
  }

  getMesh(key: number): Mesh | null {
    return this.getRefMap('meshes', String(key));
  }

  setMesh(key: number, mesh: Mesh | undefined): this {
    return this.setRefMap('meshes', String(key), mesh ?? null);
  }
}

/** The parts of a document, in the order that some glTF JSON has them. */
interface Listed {
  nodes: readonly ExtensibleProperty[];
  meshes: readonly Mesh[];
}

export abstract class JsonExtension extends Extension {
  protected abstract createData(): Data;

  /** The root's data, which is made if there is none. A merged document takes the first that came with its nodes. */
  protected rootData(): Data {
    const root = this.document.getRoot();
    if (!root.getExtension(this.extensionName)) {
      const brought = (this.listProperties() as Data[]).find((data) => data.getRootData())?.getRootData();
      root.setExtension(this.extensionName, brought ?? this.createData());
    }
    return root.getExtension<Data>(this.extensionName)!;
  }

  /** Sets the data of a node or a mesh, or takes it away. */
  setOn(property: ExtensibleProperty, json: object | undefined): void {
    const earlier = property.getExtension<Data>(this.extensionName);
    property.setExtension(this.extensionName, json ? this.createData().setJson(json).setRootData(this.rootData()) : null);
    if (earlier && !earlier.listParents().length) earlier.dispose();
  }

  /** Replaces the root's data. Any index of a mesh in it is one of `meshes`. */
  setRootJson(json: object, meshes: readonly Mesh[]): void {
    const data = this.rootData().setJson(json);
    (json as KittycadJson).solids?.forEach(({ mesh }, solid) => data.setMesh(solid, meshes[mesh!]));
  }

  /** Adds this extension's data to JSON whose nodes and meshes are the listed ones. */
  addTo(json: GLTF.IGLTF, listed: Listed): void {
    const [name, rootData] = [this.extensionName, this.rootData()];
    const put = (owner: GLTF.IProperty, data: object): void => void (owner.extensions = { ...owner.extensions, [name]: data });
    const indices = new Map(listed.meshes.map((mesh, index) => [mesh, index]));
    const solids = (rootData.getJson() as KittycadJson).solids?.map((solid, i) => ({ ...solid, mesh: indices.get(rootData.getMesh(i)!) }));
    if (Object.keys(rootData.getJson()).length) put(json, { ...rootData.getJson(), ...(solids && { solids }) });
    let isMixed = false;
    for (const kind of ['nodes', 'meshes'] as const) {
      listed[kind].forEach((property, index) => {
        const data = property.getExtension<Data>(name);
        if (data?.getRootData() === rootData) put(json[kind]![index], data.getJson());
        else isMixed ||= !!data;
      });
    }
    if (isMixed) {
      this.document.getLogger().warn(`${name}: a file holds the exact geometry of one document. The others keep their meshes only.`);
    }
  }

  read({ jsonDoc: { json }, nodes, meshes }: ReaderContext): this {
    this.setRootJson(extensionData(json, this.extensionName) ?? {}, meshes);
    json.nodes?.forEach((node, index) => this.setOn(nodes[index], extensionData(node, this.extensionName)));
    json.meshes?.forEach((mesh, index) => this.setOn(meshes[index], extensionData(mesh, this.extensionName)));
    return this;
  }

  write({ jsonDoc: { json } }: WriterContext): this {
    this.addTo(json, listedIn(this.document));
    return this;
  }
}

/** glTF-Transform writes them in this order. */
export function listedIn(document: Document): Listed {
  return { nodes: document.getRoot().listNodes(), meshes: document.getRoot().listMeshes() };
}

class TolbandData extends Data {
  static override EXTENSION_NAME = TOLBAND;

  protected get owner(): string {
    return TOLBAND;
  }
}

class KittycadData extends Data {
  static override EXTENSION_NAME = KITTYCAD;

  protected get owner(): string {
    return KITTYCAD;
  }
}

/**
 * The exact curves, surfaces, bounds and bands in a glTF file from tolband.
 *
 * @example
 * const io = new NodeIO().registerExtensions([TolbandGeometry]);
 */
export class TolbandGeometry extends JsonExtension {
  static override readonly EXTENSION_NAME = TOLBAND;
  override readonly extensionName = TOLBAND;

  protected createData(): Data {
    return new TolbandData(this.document.getGraph());
  }
}

/** The solids in a glTF file from Zoo. Register `TolbandGeometry` with it, since that holds their bounds and bands. */
export class KittycadBoundaryRepresentation extends JsonExtension {
  static override readonly EXTENSION_NAME = KITTYCAD;
  override readonly extensionName = KITTYCAD;

  protected createData(): Data {
    return new KittycadData(this.document.getGraph());
  }
}
