/** The canvas, its camera and its lights. It draws only when something has changed. */
import { AmbientLight, DirectionalLight, OrthographicCamera, Plane, Raycaster, Scene, Vector2, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Parts } from './parts.js';

const CLICK_PIXELS = 5;

export class Stage {
  onPick?: (rows: number[] | undefined) => void;
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new OrthographicCamera();
  private readonly orbit: OrbitControls;
  private parts?: Parts;
  private waiting = false;

  /** Throws if there is no WebGL. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    // The kept buffer is what gets printed.
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true, preserveDrawingBuffer: true });
    this.camera.up.set(0, 0, 1);
    const light = new DirectionalLight(0xffffff, 1.9);
    light.position.set(-0.35, 0.55, 1);
    this.scene.add(new AmbientLight(0xffffff, 1.25), this.camera.add(light, light.target));
    this.orbit = new OrbitControls(this.camera, canvas);
    this.orbit.zoomToCursor = true;
    this.orbit.addEventListener('change', () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener('webglcontextrestored', () => this.redraw());
    const pressed = new Vector2();
    canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => pressed.set(offsetX, offsetY));
    canvas.addEventListener('click', ({ offsetX, offsetY }) => {
      if (pressed.distanceTo(new Vector2(offsetX, offsetY)) < CLICK_PIXELS) this.pick(offsetX, offsetY);
    });
  }

  /** A flat model is seen face on, and any other from a corner. */
  show(parts: Parts): void {
    this.parts = parts;
    this.scene.add(parts.group);
    const extent = parts.box.getSize(new Vector3()),
      isFlat = (length: number): boolean => length < 1e-3 * parts.size;
    const [x, y, z] = isFlat(extent.z) ? [0, -1e-4, 1] : isFlat(extent.y) ? [0, -1, 0] : isFlat(extent.x) ? [1, 0, 0] : [0.55, -1, 0.6];
    this.camera.position
      .set(x, y, z)
      .setLength(2 * parts.size)
      .add(parts.box.getCenter(this.orbit.target));
    this.orbit.update();
  }

  fit(selected: ReadonlySet<number>): void {
    const { camera, orbit, canvas, parts } = this;
    const inverse = camera.quaternion.clone().invert(),
      low = new Vector3().setScalar(Infinity),
      high = low.clone().negate();
    parts!.eachPoint(selected, (point) => {
      point.applyQuaternion(inverse);
      low.min(point);
      high.max(point);
    });
    if (low.x > high.x) return;
    const centre = low.clone().add(high).multiplyScalar(0.5).applyQuaternion(camera.quaternion);
    camera.position.add(centre.clone().sub(orbit.target));
    orbit.target.copy(centre);
    const height = Math.max(high.y - low.y, ((high.x - low.x) * canvas.clientHeight) / canvas.clientWidth);
    camera.zoom = (2 * parts!.size) / (1.2 * height || parts!.size);
    orbit.update();
    this.redraw();
  }

  /** Takes away what is in front of the view's centre, square to the nearest axis, so that bands inside a solid show. */
  cut(isWanted: boolean): void {
    const ahead = this.camera.getWorldDirection(new Vector3()).toArray(),
      sizes = ahead.map(Math.abs);
    const axis = sizes.indexOf(Math.max(...sizes)),
      normal = new Vector3().setComponent(axis, Math.sign(ahead[axis]));
    const centre = this.parts!.box.clampPoint(this.orbit.target, new Vector3()).addScaledVector(normal, -1e-6 * this.parts!.size);
    this.renderer.clippingPlanes = isWanted ? [new Plane().setFromNormalAndCoplanarPoint(normal, centre)] : [];
    this.redraw();
  }

  redraw(): void {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame(() => {
      this.waiting = false;
      this.draw();
    });
  }

  private draw(): void {
    const {
      camera,
      renderer,
      parts,
      canvas: { clientWidth: width, clientHeight: height },
    } = this;
    if (!parts || !width || !height) return;
    const { size } = parts,
      ratio = Math.min(2, devicePixelRatio);
    if (this.canvas.width !== Math.floor(width * ratio) || this.canvas.height !== Math.floor(height * ratio)) {
      renderer.setDrawingBufferSize(width, height, ratio);
    }
    const depth = parts.box.getCenter(new Vector3()).sub(camera.position).dot(camera.getWorldDirection(new Vector3()));
    Object.assign(camera, {
      left: (-size * width) / height,
      right: (size * width) / height,
      top: size,
      bottom: -size,
      near: depth - size,
      far: depth + size,
    });
    camera.updateProjectionMatrix();
    renderer.render(this.scene, camera);
    parts.placeLabels(camera, width, height);
  }

  private pick(x: number, y: number): void {
    const {
      camera,
      canvas: { clientWidth: width, clientHeight: height },
    } = this;
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / width - 1, 1 - (2 * y) / height), camera);
    caster.params.Points.threshold = (CLICK_PIXELS * 2 * camera.top) / camera.zoom / height;
    caster.params.Line2 = { threshold: 2 * CLICK_PIXELS };
    this.onPick?.(this.parts?.rowsAt(caster, this.renderer.clippingPlanes));
  }
}
