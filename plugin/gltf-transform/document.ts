/** A glTF-Transform document ↔ the JSON that tolband's glTF format reads and revises. Mesh data stays in the document. */
import {
  PropertyType,
  type Document,
  type GLTF,
  type Material,
  type Mesh,
  type Node,
  type Property,
  type vec3,
  type vec4,
} from '@gltf-transform/core';
import type { Visibility } from '@gltf-transform/extensions';
import type { Revision } from '../../src/formats/gltf/node-editor.js';
import { DISPLAY_MESH } from '../../src/formats/gltf/record.js';
import { ROUGHNESS, type Paint, type DisplayMesh } from '../../src/formats/gltf/display-mesh.js';
import {
  GPU_INSTANCING,
  KITTYCAD,
  TOLBAND,
  VISIBILITY,
  extensionData,
  type GltfJson,
  type NodeJson,
} from '../../src/formats/gltf/types.js';
import { JsonExtension, KittycadBoundaryRepresentation, TolbandGeometry, listedIn } from './extensions.js';

function indexer<T>(list: readonly T[]): (item: T | null) => number | undefined {
  const indices = new Map(list.map((item, index) => [item, index]));
  return (item) => indices.get(item!);
}

/** Of what tolband does not work on, it says only that it is there. */
export function jsonOf(document: Document): GltfJson {
  const root = document.getRoot();
  const [nodeIndex, meshIndex] = [indexer(root.listNodes()), indexer(root.listMeshes())];
  const indices = (nodes: Node[]): number[] => nodes.map((node) => nodeIndex(node)!);
  const nodeJson = (node: Node): NodeJson => {
    const others = node
      .listExtensions()
      .map(({ extensionName }) => extensionName)
      .filter((name) => name !== TOLBAND && name !== KITTYCAD);
    const dataOf = (name: string): object => (name === VISIBILITY ? { visible: node.getExtension<Visibility>(name)!.getVisible() } : {});
    return {
      name: node.getName() || undefined,
      translation: node.getTranslation(),
      scale: node.getScale(),
      // quantize() scales a mesh of one point by 0, which leaves its rotation undefined.
      rotation: node.getScale().every((factor) => factor === 0) ? undefined : node.getRotation(),
      children: indices(node.listChildren()),
      mesh: meshIndex(node.getMesh()),
      extras: node.getExtras(),
      ...(node.getSkin() && { skin: 0 }),
      ...(node.getCamera() && { camera: 0 }),
      ...(others.length && { extensions: Object.fromEntries(others.map((name) => [name, dataOf(name)])) }),
    };
  };
  const json: GltfJson = {
    asset: { version: '2.0' },
    extensionsUsed: root.listExtensionsUsed().map(({ extensionName }) => extensionName),
    scene: indexer(root.listScenes())(root.getDefaultScene()),
    scenes: root.listScenes().map((scene) => ({ nodes: indices(scene.listChildren()) })),
    nodes: root.listNodes().map(nodeJson),
    meshes: root
      .listMeshes()
      .map((mesh) => ({
        name: mesh.getName() || undefined,
        primitives: mesh
          .listPrimitives()
          .map((primitive) => ({
            attributes: Object.fromEntries(primitive.listSemantics().map((name) => [name, 0])),
            targets: primitive.listTargets().map(() => ({})),
          })),
      })),
    materials: root.listMaterials().map((material) => ({ name: material.getName() })),
    textures: root.listTextures().map(() => ({})),
    skins: root.listSkins().map((skin) => ({ joints: indices(skin.listJoints()), skeleton: nodeIndex(skin.getSkeleton()) })),
    animations: root
      .listAnimations()
      .map((animation) => ({
        samplers: [],
        channels: animation
          .listChannels()
          .map((channel) => ({ sampler: 0, target: { node: nodeIndex(channel.getTargetNode())!, path: channel.getTargetPath()! } })),
      })),
  };
  for (const extension of root.listExtensionsUsed()) if (extension instanceof JsonExtension) extension.addTo(json, listedIn(document));
  return json;
}

function meshMaker(document: Document): (displayMesh: DisplayMesh) => Mesh {
  const materials = new Map<string, Material>(
    document
      .getRoot()
      .listMaterials()
      .filter((material) => !material.getBaseColorTexture())
      .map((material) => [`${material.getName()} ${material.getBaseColorFactor()}`, material]),
  );
  const materialOf = ({ name, factor, alphaMode }: Paint): Material => {
    const key = `${name} ${factor}`;
    if (!materials.has(key)) {
      materials.set(
        key,
        document
          .createMaterial(name)
          .setBaseColorFactor(factor)
          .setAlphaMode(alphaMode)
          .setDoubleSided(true)
          .setMetallicFactor(0)
          .setRoughnessFactor(ROUGHNESS),
      );
    }
    return materials.get(key)!;
  };
  return ({ name, primitives }) => {
    const buffer = document.getRoot().listBuffers()[0] ?? document.createBuffer();
    const mesh = document.createMesh(name);
    for (const { mode, attributes, indices, paint } of primitives) {
      const primitive = document
        .createPrimitive()
        .setMode(mode as GLTF.MeshPrimitiveMode)
        .setMaterial(materialOf(paint));
      if (indices) primitive.setIndices(document.createAccessor('', buffer).setArray(indices));
      for (const [key, values] of Object.entries(attributes)) {
        primitive.setAttribute(key, document.createAccessor('', buffer).setType('VEC3').setArray(values));
      }
      mesh.addPrimitive(primitive);
    }
    document.createExtension(TolbandGeometry).setOn(mesh, DISPLAY_MESH);
    return mesh;
  };
}

/** With whatever only it used. */
function disposeIfUnused(property: Property): void {
  // The root lists every mesh, material and accessor, but an extension's data only if it is its own.
  const isUser = ({ propertyType }: Property): boolean => propertyType !== PropertyType.ROOT || 'extensionName' in property;
  if (property.isDisposed() || property.listParents().some(isUser)) return;
  const children = property
    .getGraph()
    .listChildren(property)
    .filter(({ propertyType }) => propertyType !== PropertyType.BUFFER);
  property.dispose();
  children.forEach(disposeIfUnused);
}

/** @param before What `jsonOf` gave, of which the revision is a revision. */
export function applyTo(document: Document, before: GltfJson, { json, displayMeshes, removed }: Revision): void {
  const root = document.getRoot();
  const [record, solids] = [TOLBAND, KITTYCAD].map((name) => extensionData<object>(json, name));
  if (!record) return;
  const tolband = document.createExtension(TolbandGeometry);
  tolband.setRootJson(record, []);
  const meshes = [...root.listMeshes(), ...displayMeshes.map(meshMaker(document))];
  if (solids) document.createExtension(KittycadBoundaryRepresentation).setRootJson(solids, meshes);

  const existing = root.listNodes();
  const nodes = json.nodes!.map(
    ({ translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }, index) =>
      existing[index] ??
      document
        .createNode()
        .setTranslation(translation as vec3)
        .setRotation(rotation as vec4)
        .setScale(scale as vec3),
  );
  const isNew = (index: number): boolean => index >= existing.length;
  const leftBehind: (Property | null)[] = [];
  json.nodes!.forEach((revised, index) => {
    const node = nodes[index];
    if (revised === before.nodes![index]) return;
    leftBehind.push(node.getMesh());
    if (!extensionData(revised, GPU_INSTANCING)) {
      leftBehind.push(node.getExtension(GPU_INSTANCING));
      node.setExtension(GPU_INSTANCING, null);
    }
    node
      .setName(revised.name ?? '')
      .setExtras(revised.extras ?? {})
      .setMesh(meshes[revised.mesh!] ?? null);
    tolband.setOn(node, extensionData(revised, TOLBAND));
    revised.children?.filter(isNew).forEach((child) => node.addChild(nodes[child]));
    if (removed.has(index)) node.dispose();
  });
  json.scenes?.forEach((revised, index) => {
    const scene = root.listScenes()[index] ?? document.createScene();
    revised.nodes?.filter((child) => isNew(child) || !before.scenes!.length).forEach((child) => scene.addChild(nodes[child]));
  });
  for (const property of leftBehind) if (property) disposeIfUnused(property);
}
