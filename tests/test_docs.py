"""The manual's examples run, its links lead somewhere, and it names every key."""

import importlib
import pkgutil
import re
import shlex
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import matplotlib
import pytest

import envsim
from envsim.files.schema import Schema
from tests.support.files import ROOT
from tests.support.models import room
from validation.pictures import BLOCK
from validation.site import build_site

PAGES = {
    path: path.read_text("utf-8")
    for path in (*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md")))
}


LONG_PAGES = ("improving", "old-buildings", "tutorial", "tutorial-idf")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * (path.stem in LONG_PAGES))
        for path in PAGES
        if BLOCK.search(PAGES[path])
    ],
)
def test_examples_run(page, command, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    envsim.copy_examples("studies")
    (tmp_path / "model.idf").write_text(room())
    for language, action, text in BLOCK.findall(PAGES[page]):
        if action != "run":
            (tmp_path / action.removeprefix("file=")).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names := {})
            assert names["results"].failed.empty
        else:
            for line in text.splitlines():
                status, _, complaints = command(*shlex.split(line)[1:])
                assert status == 0 and "warning" not in complaints, (line, complaints)


@pytest.mark.slow
def test_the_notebook_runs_in_a_kernel_and_ends_with_a_chart(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "docs" / "first-study.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [one for cell in notebook.cells for one in cell.get("outputs", [])]
    assert "image/png" in outputs[-1].data
    assert not [one for one in outputs if one.get("name") == "stderr"]


def test_links_lead_to_pages_and_headings():
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text):
            target = (page.parent / name).resolve() if name else page
            headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
            assert target.exists() and anchor in [
                "",
                *(re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings),
            ], (page.name, name, anchor)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links = {""}, []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.anchors |= {text for name, text in attributes if name == "id"}
        self.links += [urlsplit(text) for name, text in attributes if name in ("href", "src")]


@pytest.mark.slow
def test_the_site_has_every_page_and_public_name_and_no_broken_link(tmp_path):
    build_site(tmp_path)
    pages = {path.name: Page(path) for path in tmp_path.glob("*.html") if path.stem != "404"}
    for name, page in pages.items():
        assert "```" not in (tmp_path / name).read_text("utf-8"), name
        for link in (link for link in page.links if not link.scheme):
            target = Path(unquote(link.path) or name)
            assert (tmp_path / target).exists(), (name, link)
            anchors = pages[target.name].anchors if target.name in pages else {""}
            assert unquote(link.fragment) in anchors, (name, link)
    in_menu = {Path(link.path).stem for link in pages["glossary.html"].links}
    assert {path.stem for path in (ROOT / "docs").glob("*.md")} <= in_menu
    described = {anchor.rpartition(".")[2] for anchor in pages["reference.html"].anchors}
    assert {name for name in envsim.__all__ if callable(getattr(envsim, name))} <= described
    assert "shelf angle" in (tmp_path / "search.json").read_text("utf-8")


def test_every_key_and_public_name_is_in_the_manual():
    for module in pkgutil.walk_packages(envsim.__path__, "envsim."):
        if module.name != "envsim.__main__":
            importlib.import_module(module.name)
    schemas, names = [Schema], set(envsim.__all__)
    for schema in schemas:
        schemas += schema.__subclasses__()
        names |= set(schema.model_fields)
    assert names - set(re.findall(r"\w+", " ".join(PAGES.values()))) == set()


def test_no_two_public_classes_share_a_name():
    sources = (path.read_text("utf-8") for path in (ROOT / "envsim").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []
