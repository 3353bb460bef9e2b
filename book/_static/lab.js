// Moves the marks of every lab on the page. Python computed each frame when the book was built;
// this script only looks one up and draws it. growthlab/labs/packing.py gives the format.
(() => {
  "use strict";
  const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const DIGIT = Object.fromEntries([...ALPHABET].map((letter, value) => [letter, value]));
  const BREAK = 4095;
  const folder = new URL("labs/", document.currentScript.src);
  const chunks = new Map(); // "lab/number" -> {strings, frames}
  const requests = new Map(); // "lab/number" -> a promise that it has arrived

  window.growthlabFrames = (lab, number, strings, frames) =>
    chunks.set(`${lab}/${number}`, { strings, frames });

  // A script tag, unlike fetch(), also works for a site opened from a folder.
  function request(key, version) {
    if (!requests.has(key)) {
      requests.set(key, new Promise((resolve, reject) => {
        const script = document.createElement("script");
        script.src = new URL(`${key}.js?v=${version}`, folder);
        script.onload = () => (chunks.has(key) ? resolve() : script.onerror());
        script.onerror = () => { requests.delete(key); script.remove(); reject(); };
        document.head.append(script);
      }));
    }
    return requests.get(key);
  }

  function outline(xs, ys, glyph, [x0, dx, y0, dy]) {
    let d = "", lifted = true;
    for (let i = 0; i < xs.length; i += 2) {
      const x = DIGIT[xs[i]] * 64 + DIGIT[xs[i + 1]], y = DIGIT[ys[i]] * 64 + DIGIT[ys[i + 1]];
      if (x !== BREAK) {
        d += `${lifted || glyph ? "M" : "L"}${(x0 + dx * x).toFixed(2)} ${(y0 + dy * y).toFixed(2)}${glyph}`;
      }
      lifted = x === BREAK;
    }
    return d;
  }

  function bringToLife(root, spec, id) {
    const inputs = [...root.querySelectorAll(".gl-controls input, .gl-controls select")];
    const verdict = root.querySelector(".gl-verdict");
    const places = () => inputs.map((input) => Number(input.value));
    const index = () => places().reduce((sum, at, i) => sum * spec.controls[i].stops.length + at, 0);
    const key = () => `${spec.name}/${Math.floor(index() / spec.chunk)}`;
    let addressTimer;

    // Always draws the controls as they are now, so a late file cannot bring back an old frame.
    function draw() {
      const wanted = key(), chunk = chunks.get(wanted);
      root.setAttribute("aria-busy", String(!chunk));
      if (!chunk) {
        request(wanted, spec.version).then(draw, () => {
          if (wanted === key()) verdict.textContent =
            "This setting could not be loaded, so the picture is out of date. Check your connection and move a control.";
        });
        return;
      }
      const parts = chunk.frames[index() % spec.chunk].map((at) => chunk.strings[at]);
      const said = parts.shift();
      if (verdict.textContent !== said) verdict.textContent = said;
      for (const panel of root.querySelectorAll("svg")) {
        panel.querySelector(".gl-note").textContent = parts.shift();
        for (const path of panel.querySelectorAll("[data-mark]")) {
          path.setAttribute("d", outline(parts.shift(), parts.shift(), path.dataset.glyph, spec.scale));
        }
      }
    }

    function remember() {
      const address = new URL(location.href);
      places().forEach((at, i) => {
        const { name, stops } = spec.controls[i];
        if (at === spec.start[i]) address.searchParams.delete(`${id}.${name}`);
        else address.searchParams.set(`${id}.${name}`, stops[at]);
      });
      history.replaceState(history.state, "", address);
    }

    function changed() {
      inputs.forEach((input, i) => {
        if (input.type !== "range") return;
        const shown = spec.controls[i].shown[input.value];
        input.setAttribute("aria-valuetext", shown);
        input.parentNode.querySelector(".gl-value").textContent = shown;
      });
      draw();
      clearTimeout(addressTimer); // browsers limit how often the address may change
      addressTimer = setTimeout(remember, 120);
    }

    function jump(target) {
      inputs.forEach((input, i) => { input.value = target[i]; });
      changed();
    }

    root.addEventListener("input", changed);
    for (const button of root.querySelectorAll("button")) {
      button.addEventListener("click", () => jump(JSON.parse(button.dataset.places)));
    }
    for (const control of root.querySelectorAll("[disabled]")) control.disabled = false;

    const query = new URLSearchParams(location.search);
    const linked = spec.controls.map(({ name, stops }, i) => {
      const at = stops.map(String).indexOf(query.get(`${id}.${name}`));
      return at < 0 ? spec.start[i] : at;
    });
    jump(linked);
    return linked.some((at, i) => at !== spec.start[i]);
  }

  document.addEventListener("DOMContentLoaded", () => {
    const seen = {};
    const linked = [...document.querySelectorAll(".gl-lab")].filter((root) => {
      const spec = JSON.parse(root.dataset.lab);
      const count = (seen[spec.name] = (seen[spec.name] || 0) + 1);
      return bringToLife(root, spec, count > 1 ? `${spec.name}-${count}` : spec.name);
    });
    // Go to a linked lab once equations and pictures above it have taken their room.
    if (linked.length && !location.hash) {
      addEventListener("load", async () => {
        await window.MathJax?.startup?.promise;
        linked[0].scrollIntoView({ behavior: "instant" });
      });
    }
  });
})();
