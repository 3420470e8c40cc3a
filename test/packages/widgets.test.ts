/** Browser libraries that we did not write, each bundled into a widget in a tab beside a slider. */
import { afterAll, expect, test } from "vitest";
import { IMPORTS, kernelValue } from "../browser/shared.js";
import { writeFiles } from "../kernel/fixture.js";
import { startLab } from "../support/lab.js";
import { linkPackages } from "../support/packages.js";

const lab = await startLab();
afterAll(lab.stop);
await linkPackages(lab.root);

writeFiles(lab.root, {
  "cube.ts": `import * as THREE from "three";
    export default { render({ model, el }) {
      const renderer = new THREE.WebGLRenderer({ alpha: true, preserveDrawingBuffer: true });
      renderer.setSize(200, 200);
      el.append(renderer.domElement);
      const cube = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshNormalMaterial());
      const camera = new THREE.OrthographicCamera(-5, 5, 5, -5, -10, 10);
      const draw = (): void => { cube.scale.setScalar(model.get("level")); renderer.render(cube, camera); };
      model.on("change:level", draw);
      draw();
      return () => renderer.dispose();
    } };`,
  "lake.json": JSON.stringify({
    type: "Polygon",
    coordinates: [[-10, 10, 0, -10].map((x) => [x, x === 0 ? 10 : -10])],
  }),
  "map.ts": `import L from "leaflet";
    import "leaflet/dist/leaflet.css";
    import iconUrl from "leaflet/dist/images/marker-icon.png";
    import lake from "./lake.json";
    export default { render({ model, el, signal }) {
      el.style.height = "240px";
      const map = L.map(el, { zoomAnimation: false }).setView([0, 0], model.get("level"));
      L.control.layers({}, { Lake: L.geoJSON(lake).addTo(map) }).addTo(map);
      L.marker([0, 0], { icon: L.icon({ iconUrl, iconAnchor: [12, 41] }) }).addTo(map);
      model.on("change:level", () => map.setZoom(model.get("level")));
      map.on("zoomend", () => { model.set("level", map.getZoom()); model.save_changes(); });
      const resizing = new ResizeObserver(() => map.invalidateSize());
      resizing.observe(el);
      signal.addEventListener("abort", () => { resizing.disconnect(); map.remove(); });
    } };`,
});

const CELL = `${IMPORTS}
  import { widget } from "cellwire/anywidget";
  import { Slider, Tabs } from "cellwire/controls";
  const level = new Slider({ label: "Level", min: 1, max: 8, value: 2 });
  const state = { level: 0 };
  const panels = {
    Cube: widget({ entry: "./cube.ts", state }),
    Map: widget({ entry: "./map.ts", state }),
    Plot: widget({ state, esm: \`import Plotly from "plotly.js-dist-min";
      export default { render({ model, el }) {
        const draw = () => Plotly.react(el, [{ type: "bar", y: Array.from({ length: model.get("level") }, (_, n) => n + 1) }], { height: 260, width: 500 });
        model.on("change:level", draw);
        draw();
        return () => Plotly.purge(el);
      } }\` }),
  };
  for (const panel of Object.values(panels)) link(level, panel.signal("level"));
  <div>{level}{new Tabs(panels)}</div>`;

test("three, Leaflet and Plotly follow a slider across tab switches and a reload, offline", async () => {
  const notebook = await lab.open([CELL]);
  const requests = [];
  notebook.page.on("request", (request) => requests.push(request.url()));
  await notebook.run(0);
  const output = notebook.output(0);
  const open = (name) => output.getByRole("tab", { name }).click();
  const cubeSide = () =>
    output.locator("canvas").evaluate((canvas) => {
      const context = new OffscreenCanvas(200, 200).getContext("2d");
      context.drawImage(canvas, 0, 0);
      const { data } = context.getImageData(0, 100, 200, 1);
      return data.filter((alpha, at) => at % 4 === 3 && alpha > 127).length / 20;
    });
  const lakeZoom = async () => {
    const width = await output
      .locator("path.leaflet-interactive")
      .evaluate((p) => p.getBBox().width);
    return Math.round(Math.log2((width * 360) / 20 / 256));
  };
  const expectLevel = async (level) => {
    await open("Cube");
    await expect.poll(cubeSide).toBe(level);
    await open("Plot");
    await expect.poll(() => output.locator(".bars .point:visible").count()).toBe(level);
    await open("Map");
    await expect.poll(lakeZoom).toBe(level);
  };

  await expectLevel(2);
  const drawn = await output
    .locator("canvas, .leaflet-container, .js-plotly-plot")
    .elementHandles();
  await output.getByLabel("Level").first().press("ArrowRight");
  await expectLevel(3);
  await output.getByRole("button", { name: "Zoom in" }).click();
  await expectLevel(4);
  expect(await kernelValue(notebook, "level.value")).toBe(4);
  expect(await Promise.all(drawn.map((one) => one.evaluate((node) => node.isConnected)))).toEqual([
    true,
    true,
    true,
  ]);
  const icon = output.locator(".leaflet-control-layers-toggle");
  expect(await icon.evaluate((node) => getComputedStyle(node).backgroundImage)).toContain("data:");
  expect(await output.locator(".leaflet-marker-icon").evaluate((img) => img.naturalWidth)).toBe(25);
  expect(JSON.stringify(await notebook.save()).length).toBeLessThan(12_000);

  await notebook.reload();
  await expectLevel(4);
  expect(await output.locator("canvas").count()).toBe(1);
  expect(requests.filter((url) => url.startsWith("http") && !url.startsWith(lab.url))).toEqual([]);
  expect(await output.locator("cellwire-error").allTextContents()).toEqual([]);
  expect(notebook.errors).toEqual([]);
});
