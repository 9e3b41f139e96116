/** `tolband/gltf-transform`: tolband inside glTF-Transform pipelines. docs/gltf.md has examples. */
export { KittycadBoundaryRepresentation, TolbandGeometry } from './extensions.js';
export { annotate, readDocument, reduce, type TransformOptions } from './transforms.js';
