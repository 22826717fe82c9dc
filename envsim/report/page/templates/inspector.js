// The inspector. Its panels are in the page already; this shows them, and draws the building.
(() => {
  // The first view's compass bearing and height, and one key's turn [rad].
  const [BEARING, ELEVATION, STEP] = [148, 22, 10].map((degrees) => (degrees * Math.PI) / 180);
  const [CHOSEN, OPEN_EDGE, GLASS, OUTLINE] = ["#0072B2", "#D7191C", "#CFE4F0", "#59626A"];
  // How far behind a face a junction can still be picked [m], and how near a click must be [px].
  const [ON_FACE, REACH] = [0.15, 9];

  function triangles(polygon) {
    const points = polygon.map((corner) => new THREE.Vector3(...corner));
    const normal = new THREE.Vector3();
    points.forEach((point, i) => normal.add(point.clone().cross(points[(i + 1) % points.length])));
    const across = normal.normalize().toArray().map(Math.abs);
    const dropped = across.indexOf(Math.max(...across));
    const flat = polygon.map((corner) => new THREE.Vector2(...corner.filter((_, i) => i !== dropped)));
    const corners = THREE.ShapeUtils.triangulateShape(flat, []).flat().map((i) => polygon[i]);
    return { corners, shade: 0.72 + 0.12 * across[1] + 0.28 * across[2] };
  }

  // One mesh for many polygons. `owners` has each corner's polygon.
  function meshOf(polygons, look) {
    const parts = polygons.map(triangles);
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.Float32BufferAttribute(parts.flatMap((part) => part.corners.flat()), 3));
    const material = new THREE.MeshBasicMaterial({ side: THREE.DoubleSide, polygonOffset: true, ...look });
    const owners = parts.flatMap((part, i) => part.corners.map(() => i));
    return Object.assign(new THREE.Mesh(geometry, material), { owners, shades: parts.map((part) => part.shade) });
  }

  function outlinesOf(polygons) {
    const ends = polygons.flatMap((polygon) => polygon.flatMap((corner, i) => [corner, polygon[(i + 1) % polygon.length]]));
    const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(ends.flat(), 3));
    return new THREE.LineSegments(geometry, new THREE.LineBasicMaterial({ color: OUTLINE }));
  }

  // A point is a line so short that only its round ends show.
  function linesOf(edges, linewidth, look = { vertexColors: true }) {
    const ends = edges.flatMap(({ ends: [start, end] }) => [...start, ...(end ?? [start[0], start[1], start[2] + 1e-3])]);
    const geometry = new THREE.LineSegmentsGeometry().setPositions(ends.length ? ends : [0, 0, 0, 0, 0, 1]);
    return Object.assign(new THREE.LineSegments2(geometry, new THREE.LineMaterial({ linewidth, ...look })), { edges, visible: edges.length > 0 });
  }

  class Building {
    constructor(canvas, data) {
      Object.assign(this, { canvas, data, scene: new THREE.Scene(), chosen: {} });
      this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
      this.renderer.setPixelRatio(devicePixelRatio);
      this.renderer.setClearColor("#ffffff");
      const polygons = data.faces.map((face) => face.vertices);
      const behind = (depth) => ({ polygonOffsetFactor: depth, polygonOffsetUnits: depth });
      const openings = data.faces.flatMap((face) => face.openings);
      this.faces = meshOf(polygons, { vertexColors: true, ...behind(6) });
      this.lines = linesOf(data.junctions.filter(({ ends }) => ends.length === 2), data.junctions.length > 600 ? 2.5 : 4.5);
      this.points = linesOf(data.junctions.filter(({ ends }) => ends.length === 1), data.junctions.length > 600 ? 6 : 11);
      this.openEdges = linesOf(data.open_edges.map((ends) => ({ ends })), 6, { color: OPEN_EDGE, depthTest: false });
      this.outside = meshOf(data.outlines, { color: OUTLINE, transparent: true, opacity: 0.14, depthWrite: false });
      this.outside.add(outlinesOf(data.outlines));
      this.scene.add(this.faces, meshOf(openings, { color: GLASS, ...behind(4) }), outlinesOf([...data.edges, ...openings]));
      this.scene.add(this.lines, this.points, this.openEdges, this.outside);
      this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, data.radius, 5 * data.radius);
      this.camera.up.set(0, 0, 1);
      this.controls = new THREE.OrbitControls(this.camera, canvas);
      Object.assign(this.controls, { minZoom: 0.5, maxZoom: 200, zoomToCursor: true, enableZoom: false });
      this.controls.addEventListener("change", () => this.draw());
      // Until it is clicked, the wheel goes on scrolling the page.
      canvas.addEventListener("pointerdown", () => canvas.focus({ preventScroll: true }));
      for (const name of ["focus", "blur"]) canvas.addEventListener(name, () => (this.controls.enableZoom = name === "focus"));
      new ResizeObserver(() => this.draw()).observe(canvas);
      this.reset();
    }

    reset() {
      const eye = new THREE.Vector3(Math.sin(BEARING), Math.cos(BEARING), Math.tan(ELEVATION));
      this.controls.target.set(...this.data.centre);
      this.camera.position.copy(this.controls.target).add(eye.setLength(3 * this.data.radius));
      this.camera.zoom = 1;
      this.controls.update();
      this.draw();
    }

    turn(sideways, upwards) {
      this.controls.rotateLeft(sideways * STEP);
      this.controls.rotateUp(upwards * STEP);
    }

    zoom(factor) {
      this.camera.zoom *= factor;
      this.controls.update();
      this.draw();
    }

    show({ junctionsBy, surfacesByU, openEdges, outside, heights }) {
      const { data, chosen } = this;
      const rgb = (colour, shade = 1) => new THREE.Color(colour).multiplyScalar(shade).toArray();
      for (const lines of [this.lines, this.points]) {
        const colours = lines.edges.map(({ row }) => rgb(row === chosen.row ? CHOSEN : data.colours[junctionsBy][row]));
        if (colours.length) lines.geometry.setColors(colours.flatMap((colour) => [...colour, ...colour]));
      }
      const ofFaces = data.faces.map(({ surface }, i) => {
        if (surface === chosen.surface) return rgb("#7FB8D8");
        return surfacesByU && surface !== null ? rgb(data.colours.u[surface]) : rgb("#EEEFF0", this.faces.shades[i]);
      });
      this.faces.geometry.setAttribute("color", new THREE.Float32BufferAttribute(this.faces.owners.flatMap((i) => ofFaces[i]), 3));
      this.openEdges.visible = openEdges && data.open_edges.length > 0;
      this.outside.visible = outside;
      this.heights = heights;
      this.renderer.clippingPlanes = [1, -1].map((sign, i) => new THREE.Plane(new THREE.Vector3(0, 0, sign), -sign * heights[i]));
      this.draw();
    }

    draw() {
      const { clientWidth: width, clientHeight: height } = this.canvas;
      if (!width || !height) return;
      const metres = this.data.radius / Math.min(width, height);
      Object.assign(this.camera, { left: -metres * width, right: metres * width, top: metres * height, bottom: -metres * height });
      this.camera.updateProjectionMatrix();
      this.renderer.setSize(width, height, false);
      this.renderer.render(this.scene, this.camera);
    }

    // The first face under a place on the screen, which is given from -1 to 1.
    faceAt(place) {
      const ray = new THREE.Raycaster();
      ray.setFromCamera(place, this.camera);
      return ray.intersectObject(this.faces).find(({ point }) => this.isShown(point));
    }

    isShown(point) {
      return point.z >= this.heights[0] && point.z <= this.heights[1];
    }

    // The nearest junction that no face hides, and else the surface that was clicked.
    pick(event) {
      const half = new THREE.Vector2(this.canvas.clientWidth / 2, -this.canvas.clientHeight / 2);
      const click = new THREE.Vector2(event.offsetX - half.x, event.offsetY + half.y);
      const onScreen = (point) => new THREE.Vector2().copy(point.clone().project(this.camera)).multiply(half);
      const near = this.data.junctions.map(({ row, ends }) => {
        const [start, end] = [ends[0], ends.at(-1)].map((corner) => new THREE.Vector3(...corner));
        const along = onScreen(end).sub(onScreen(start));
        const share = Math.min(Math.max(click.clone().sub(onScreen(start)).dot(along) / (along.lengthSq() || 1), 0), 1);
        const point = start.lerp(end, share);
        // A point wins over the lines that end in it.
        return { row, point, distance: onScreen(point).distanceTo(click) - (ends.length === 1 ? REACH / 2 : 0) };
      });
      const towardsEye = this.camera.getWorldDirection(new THREE.Vector3()).negate();
      const isSeen = ({ point }) => {
        const hit = this.faceAt(onScreen(point).divide(half));
        return this.isShown(point) && !(hit && hit.point.clone().sub(point).dot(towardsEye) > ON_FACE);
      };
      const junction = near.filter(({ distance }) => distance < REACH).sort((a, b) => a.distance - b.distance).find(isSeen);
      if (junction) return { row: junction.row };
      const hit = this.faceAt(click.divide(half));
      return { surface: (hit && this.data.faces[this.faces.owners[hit.face.a]].surface) ?? undefined };
    }
  }

  function start(inspector) {
    const part = (selector) => inspector.querySelector(selector);
    const data = JSON.parse(part("script[type='application/json']").textContent);
    const [form, canvas, panel] = ["form", "canvas", ".panel"].map(part);
    const rows = [...inspector.querySelectorAll("tr[data-row]")];
    const help = [...panel.childNodes];
    const copyOf = (selector) => part(`template[${selector}]`).content.cloneNode(true);
    // Asked first, as three.js would complain on the console.
    const hasWebGl = Boolean(document.createElement("canvas").getContext("webgl2"));
    inspector.classList.toggle("is-live", hasWebGl);
    const building = hasWebGl ? new Building(canvas, data) : null;

    function update() {
      const { junctions, u, open, outside, lowest, highest } = form.elements;
      for (const legend of inspector.querySelectorAll("[data-legend]")) {
        legend.hidden = legend.dataset.legend !== junctions.value && !(legend.dataset.legend === "u" && u.checked);
      }
      const storeys = [lowest, highest].map((choice) => Number(choice?.value ?? 0)).sort((a, b) => a - b);
      const heights = [data.storeys[storeys[0]][0], data.storeys[storeys[1]][1]];
      building?.show({ junctionsBy: junctions.value, surfacesByU: u.checked, openEdges: open.checked, outside: outside.checked, heights });
    }

    function choose({ row, surface }) {
      if (row !== undefined) {
        panel.replaceChildren(copyOf(`data-row="${row}"`));
        for (const slot of panel.querySelectorAll("[data-sheet]")) {
          slot.append(...document.getElementById(slot.dataset.sheet).querySelector(".drawn").cloneNode(true).childNodes);
        }
      } else if (surface !== undefined) {
        const { name, figures, layers } = data.surfaces[surface];
        panel.replaceChildren(copyOf(`data-layers="${layers}"`));
        panel.querySelector("h4").textContent = name;
        panel.querySelector("p").textContent = figures;
      } else {
        panel.replaceChildren(...help);
      }
      panel.scrollTop = 0;
      for (const other of rows) other.classList.toggle("is-chosen", Number(other.dataset.row) === row);
      form.elements.surface.value = surface ?? "";
      if (building) building.chosen = { row, surface };
      update();
    }

    form.addEventListener("input", ({ target }) => (target.name === "surface" ? choose({ surface: target.value ? Number(target.value) : undefined }) : update()));
    form.elements.home.addEventListener("click", () => building.reset());
    for (const row of rows) {
      row.addEventListener("click", () => {
        choose({ row: Number(row.dataset.row) });
        panel.scrollIntoView({ block: "nearest" });
      });
    }
    let pressed;
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.addEventListener("click", (event) => {
      const wasDragged = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4;
      if (!wasDragged) choose(building.pick(event));
    });
    const step = (by) => rows.length && choose({ row: ((building.chosen.row ?? (by > 0 ? -1 : 0)) + by + rows.length) % rows.length });
    const keys = {
      ArrowLeft: () => building.turn(-1, 0), ArrowRight: () => building.turn(1, 0),
      ArrowUp: () => building.turn(0, -1), ArrowDown: () => building.turn(0, 1),
      "+": () => building.zoom(1.25), "=": () => building.zoom(1.25), "-": () => building.zoom(0.8),
      n: () => step(1), p: () => step(-1), Home: () => building.reset(), Escape: () => choose({}),
    };
    canvas.addEventListener("keydown", (event) => {
      if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    update();
  }

  document.querySelectorAll(".inspector").forEach(start);
})();
