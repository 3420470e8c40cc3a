/** The browser's half of three.ipynb. Save a change here, and the island redraws with its state. */
import type { RenderProps } from "@anywidget/types";
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

interface Island {
  /** A square grid of 32-bit floats, in metres. */
  heights: DataView;
  seaLevel: number;
  turn: number;
  /** The grid's point that was clicked. */
  picked: number | null;
}

const METRES_PER_UNIT = 1500;
const BANDS: [upTo: number, colour: string][] = [
  [25, "#e6d5a3"],
  [170, "#7fae5a"],
  [400, "#46804b"],
  [640, "#8b8176"],
  [Number.POSITIVE_INFINITY, "#f4f6f8"],
];

function landOf(heights: Float32Array, seaLevel: number): THREE.BufferGeometry {
  const cells = Math.sqrt(heights.length) - 1;
  const land = new THREE.PlaneGeometry(2, 2, cells, cells).rotateX(-Math.PI / 2);
  const colours = [...heights].flatMap((height, point) => {
    land.attributes.position.setY(point, height / METRES_PER_UNIT);
    return new THREE.Color(BANDS.find(([upTo]) => height - seaLevel < upTo)?.[1]).toArray();
  });
  return land.setAttribute("color", new THREE.Float32BufferAttribute(colours, 3));
}

function render({ model, el, signal }: RenderProps<Island>): void {
  const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
  renderer.setPixelRatio(devicePixelRatio);
  const canvas = el.appendChild(renderer.domElement);
  canvas.style.cssText = "display:block;width:100%;height:min(420px,70vw);cursor:grab";
  canvas.role = "img";
  canvas.ariaLabel = "An island in 3D";

  const land = new THREE.Mesh(
    undefined,
    new THREE.MeshLambertMaterial({ vertexColors: true, flatShading: true }),
  );
  const sea = new THREE.Mesh(
    new THREE.BoxGeometry(2.01, 1, 2.01).translate(0, -0.5, 0),
    new THREE.MeshLambertMaterial({ color: "#2f8fc9", transparent: true, opacity: 0.8 }),
  );
  const pin = new THREE.Mesh(
    new THREE.ConeGeometry(0.035, 0.16).rotateX(Math.PI).translate(0, 0.08, 0),
    new THREE.MeshLambertMaterial({ color: "#e5484d" }),
  );
  const sun = new THREE.DirectionalLight("#fff4e0", 2.2);
  sun.position.set(-2, 2.5, 1);
  const scene = new THREE.Scene().add(land, sea, pin, sun, new THREE.AmbientLight("#dfe9ff", 1.1));

  const camera = new THREE.PerspectiveCamera(30);
  camera.position.set(0, 2.1, 3.75);
  const orbit = new OrbitControls(camera, canvas);
  Object.assign(orbit, { enablePan: false, enableZoom: false, maxPolarAngle: 1.4 });

  let frame = 0;
  const draw = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => renderer.render(scene, camera));
  };
  const placePin = (): void => {
    const point = model.get("picked");
    pin.visible = point !== null;
    if (point !== null) pin.position.fromBufferAttribute(land.geometry.attributes.position, point);
    draw();
  };
  const shape = (): void => {
    land.geometry.dispose();
    land.geometry = landOf(new Float32Array(model.get("heights").buffer), model.get("seaLevel"));
    sea.position.y = model.get("seaLevel") / METRES_PER_UNIT;
    sea.scale.y = sea.position.y + 0.03;
    placePin();
  };
  const heading = (): number => Math.round(THREE.MathUtils.radToDeg(orbit.getAzimuthalAngle()));
  const turn = (): void => {
    if (model.get("turn") === heading()) return;
    const angle = THREE.MathUtils.degToRad(model.get("turn"));
    camera.position.setFromSphericalCoords(orbit.getDistance(), orbit.getPolarAngle(), angle);
    orbit.update();
  };
  model.on("change:heights change:seaLevel", shape);
  model.on("change:picked", placePin);
  model.on("change:turn", turn);
  shape();
  turn();

  let hasDragged = false;
  orbit.addEventListener("start", () => {
    hasDragged = false;
  });
  orbit.addEventListener("change", () => {
    hasDragged = true;
    model.set("turn", heading());
    model.save_changes();
    draw();
  });
  canvas.onclick = ({ offsetX, offsetY }) => {
    if (hasDragged) return;
    const x = (2 * offsetX) / canvas.clientWidth - 1;
    const y = 1 - (2 * offsetY) / canvas.clientHeight;
    const ray = new THREE.Raycaster();
    ray.setFromCamera(new THREE.Vector2(x, y), camera);
    model.set("picked", ray.intersectObject(land)[0]?.face?.a ?? null);
    model.save_changes();
  };

  // In a closed tab the canvas has no size yet.
  const resizing = new ResizeObserver(() => {
    if (canvas.clientWidth === 0) return;
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.zoom = Math.min(camera.aspect / 1.5, 1);
    camera.updateProjectionMatrix();
    draw();
  });
  resizing.observe(canvas);
  signal.addEventListener("abort", () => {
    cancelAnimationFrame(frame);
    resizing.disconnect();
    orbit.dispose();
    renderer.dispose();
    renderer.forceContextLoss();
  });
}

export default { render };
