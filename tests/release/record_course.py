"""Write down the links, addresses and notebooks of a release, in files named after it.

Build the book in a checkout of that release. Then run, from this one:

    python -m tests.release.record_course 95fc940 path/to/that/checkout

It reads only that checkout. It writes the files that are missing, and changes none that is there.
Name some of `links`, `addresses` and `notebooks` after the path, to write only those.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlparse

HERE = Path(__file__).parent
# These pages are about the code of the day. Only their addresses, and the entries of the
# reference, are promised.
FREE = ("book/back/contributors", "book/back/speed", "book/back/library")
NO_LINK_USES = re.compile(r"id\d+|(exercise|solution)-content")  # Sphinx numbers or repeats these
SPECS = "[...document.querySelectorAll('.gl-lab')].map(lab => JSON.parse(lab.dataset.lab))"
SETTINGS = """() => Object.fromEntries([...document.querySelectorAll('.gl-lab')].map(lab => {
    const {name, controls} = JSON.parse(lab.dataset.lab);
    return [name, Object.fromEntries(controls.map(
        ({name, stops}) => [name, stops[lab.querySelector(`[name=${name}]`).value]]))];
}))"""
ANSWERS = """
import json
from growthlab.course.answers import all_answers
print(json.dumps({
    label: {"asks": answer.asks, "accepts": [answer.known[0].low, answer.known[0].high]}
    for label, answer in all_answers().items()
}))
"""


def recorded(kind):
    """The records of one kind, by release. The links of the first release are in links.json."""
    files = {path.stem.partition("_")[2] or "9754bea": path for path in HERE.glob(f"{kind}*.json")}
    return {release: json.loads(files[release].read_text("utf-8")) for release in sorted(files)}


def built_pages(checkout):
    site = checkout / "_build" / "html"
    return {
        path.relative_to(site).with_suffix("").as_posix(): path
        for path in sorted(site.glob("book/**/*.html"))
    }


def links(checkout):
    """Each lab's stops, and its address as it opens, after a preset, and at each far corner."""
    from playwright.sync_api import sync_playwright

    from tests.browser.chromium import launch

    stops, found = {}, []
    with sync_playwright() as playwright:
        page = launch(playwright).new_context(offline=True).new_page()
        page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
        for name, path in built_pages(checkout).items():
            if 'class="gl-lab ' not in path.read_text("utf-8"):
                continue
            page.goto(path.as_uri())
            queries = []
            for spec, box in zip(page.evaluate(SPECS), page.locator(".gl-lab").all(), strict=True):
                stops[spec["name"]] = {c["name"]: c["stops"] for c in spec["controls"]}
                for move in ("none", "preset", "Home", "End"):
                    if move == "preset":
                        box.get_by_role("button").all()[-2:][0].press("Enter")  # Reset is the last
                    elif move != "none":
                        for control in spec["controls"]:
                            box.locator(f"[name={control['name']}]").press(move)
                    page.wait_for_timeout(400)  # the page waits a moment to write its address
                    queries.append(urlparse(box.locator(".gl-link").get_attribute("href")).query)
            for query in dict.fromkeys(queries):
                page.goto(f"{path.as_uri()}?{query}")
                found.append({"page": name, "query": query, "opened": page.evaluate(SETTINGS)})
    return {"stops": stops, "links": found}


def addresses(checkout):
    """Each page and download of the site, with the anchors in its text."""
    site = checkout / "_build" / "html"
    files = [*site.glob("*.html"), *site.glob("notebooks/*.ipynb")]
    found = {path.relative_to(site).as_posix(): [] for path in sorted(files)}
    for name, path in built_pages(checkout).items():
        text = re.search(r"<article.*</article>", path.read_text("utf-8"), re.S)[0]
        ids = re.findall(r' id="([^"]+)"', re.sub(r"<svg.*?</svg>", "", text, flags=re.S))
        kept = [i for i in ids if name not in FREE or i.startswith("growthlab.")]
        found[f"{name}.html"] = [i for i in kept if not NO_LINK_USES.fullmatch(i)]
    return {"anchors": found}


def notebooks(checkout):
    """The code cells that `growthlab notebooks --solutions` wrote, and each numeric answer."""

    def run(code):  # Python looks in the working folder first, and so finds the release
        return subprocess.check_output([sys.executable, "-c", code], cwd=checkout, text=True)

    with tempfile.TemporaryDirectory() as folder:
        arguments = ["notebooks", folder, "--solutions"]
        run(f"from growthlab.course.command import main; main({arguments})")
        books = {p.name: json.loads(p.read_text("utf-8")) for p in sorted(Path(folder).iterdir())}
    cells = {
        name: ["".join(cell["source"]) for cell in book["cells"] if cell["cell_type"] == "code"]
        for name, book in books.items()
    }
    has_answers = (checkout / "growthlab" / "course" / "answers.py").exists()
    return {"cells": cells, "answers": json.loads(run(ANSWERS)) if has_answers else {}}


def as_text(record):
    """JSON with one entry on each line."""
    parts = []
    for name, part in record.items():
        entries = [[e] for e in part] if isinstance(part, list) else [{e: part[e]} for e in part]
        lines = ",\n".join(json.dumps(entry, ensure_ascii=False)[1:-1] for entry in entries)
        first, last = "[]" if isinstance(part, list) else "{}"
        parts.append(f'"{name}": {first}\n{lines}\n{last}')
    return "{\n" + ",\n".join(parts) + "\n}\n"


if __name__ == "__main__":
    release, checkout, *wanted = sys.argv[1:]
    for read in (links, addresses, notebooks):
        kind = read.__name__
        if kind in (wanted or [kind]) and release not in recorded(kind):
            text = as_text(read(Path(checkout).resolve()))
            (HERE / f"{kind}_{release}.json").write_text(text, "utf-8")
