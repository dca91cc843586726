import hashlib
import html
import json
import re
import sys

import nbformat
import pytest

import seismobook as sb
from seismobook import cli
from seismobook.publishing import copies, kernels


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder. Return its error, which must be one line, or ''."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = cli.main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        error = capsys.readouterr().err
        assert error.count("\n") == bool(status)
        return error

    return run


def notes(path):
    found = re.findall(r'<p class="sb-note">(.*?)</p>', path.read_text("utf-8"))
    return html.unescape(re.sub(r"</?span>", "", "\n".join(found)))


def test_notebooks_never_overwrites_a_changed_file_unasked(run, tmp_path):
    assert run("notebooks", "out") == run("notebooks", "out") == ""
    primer, chile = tmp_path / "out/primer.ipynb", tmp_path / "out/papers/chile-entropy.ipynb"
    primer.write_text("my work")
    chile.unlink()
    assert "primer.ipynb" in run("notebooks", "out")
    assert primer.read_text() == "my work" and chile.exists()
    assert run("notebooks", "out", "--force") == ""
    assert primer.read_bytes() == (copies.BOOK / "primer.ipynb").read_bytes()


def test_student_copies_keep_everything_but_the_solutions(run, tmp_path):
    assert run("notebooks", ".", "--student") == ""
    for source in copies.BOOK.glob("papers/*.ipynb"):
        whole, student = (
            nbformat.read(f / "papers" / source.name, 4) for f in (copies.BOOK, tmp_path)
        )
        nbformat.validate(student)
        assert "{solution}" not in json.dumps(student)
        kept = [cell for cell in whole.cells if "solution" not in cell.metadata.get("tags", [])]
        assert [cell for cell in student.cells if cell.source] == kept


def test_a_student_copy_runs_by_itself(run, tmp_path):
    run("notebooks", ".", "--student")
    notebook = nbformat.read(tmp_path / "index.ipynb", 4)
    kernels.execute(notebook, tmp_path)
    assert "Rundle et al." in str([cell.get("outputs") for cell in notebook.cells])


def test_analyze_gives_one_whole_page_in_which_users_text_is_text(run, tmp_path):
    markup = "<img src=x onerror=alert(1)>{eval}`1`$x$"
    name = f"""'"+print(1)+"' {markup}\n.csv"""
    if sys.platform == "win32":  # which forbids several of those signs in a name
        name = "'+print(1)+' &amp; $x$.csv"
    catalog = sb.load_catalog("california").assign(magnitude_type=markup, **{markup: 1})
    catalog.to_csv(tmp_path / name, index=False)
    assert (
        run("analyze", name, "-o", "r.html", "--mc", 4, "--end", "2020", "--circle", -118, 34, 150)
        == ""
    )
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "<img src=x" not in page and html.escape(name) in page
    assert markup in notes(tmp_path / "r.html")
    assert page.count("<script") == 2  # the explorer's data and its code
    sources = re.findall(r'<\w+ (?:src|href)="(#|.{10})', page)
    assert set(sources) == {"#", "data:image"} and sources.count("data:image") == 10
    assert f">{sb.estimate_b(catalog['magnitude'][catalog['time'] < '2020'], 4).b:.3f} ±" in page
    assert "Within 150 km of longitude -118.00" in page
    assert not re.search(r"(?m)^No ", notes(tmp_path / "r.html"))


def test_analyze_does_what_magnitudes_alone_allow_and_says_why_not_more(run, tmp_path):
    magnitudes = sb.simulate_magnitudes(800, 1.0, 2.0, delta_m=0.2, seed=1)
    (tmp_path / "m.txt").write_text("ML;Mw\n" + "".join(f"{m};1\n" for m in magnitudes))
    assert "--column" in run("analyze", "m.txt")
    assert [path.name for path in tmp_path.iterdir()] == ["m.txt"]
    assert run("analyze", "m.txt", "--column", "magnitude=ML") == ""
    said = notes(tmp_path / "report.html")
    assert "No cautions" in said and "The histogram's entropy is" in said
    assert "from 800 events" in (tmp_path / "report.html").read_text("utf-8")
    assert "analysed in bins of 0.2" in (tmp_path / "report.html").read_text("utf-8")
    for part in ("map", "scan through time", "fractal dimension", "nowcast"):
        assert f"No {part}. The catalog has no" in said


def test_analyze_cuts_by_place_depth_and_type_and_saves_json(run, tmp_path):
    catalog = sb.select(sb.load_catalog("california"), start="2021")
    catalog.to_csv(tmp_path / "c.csv", index=False)
    ring = [[-120, 32], [-115, 32], [-115, 36], [-120, 36], [-120, 32]]
    (tmp_path / "r.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    cuts = [
        "--depth",
        -1,
        12,
        "--magnitude-type",
        "ML",
        "--magnitude-type",
        "mw",
        "--json",
        "o.json",
    ]
    for flags, region in [
        (["--box", -120, -115, 32, 36], sb.Box(-120, -115, 32, 36)),
        (["--within", -117, 34, 200], sb.Circle(-117, 34, 200)),
        (["--region", "r.json"], ring),
    ]:
        assert run("analyze", "c.csv", *flags, *cuts) == ""
        saved = json.loads((tmp_path / "o.json").read_text())
        kept = sb.select(catalog, region=region, depth=(-1, 12), magnitude_types=["ml", "mw"])
        assert saved["n_events"] == len(kept) and saved["settings"]["depth"] == [-1, 12]
    digest = hashlib.sha256((tmp_path / "c.csv").read_bytes()).hexdigest()
    assert saved["input"]["files"] == [{"name": "c.csv", "sha256": digest}]


def test_a_notebook_runs_in_this_python_despite_a_stale_kernel(tmp_path, monkeypatch):
    stale = tmp_path / "kernels" / "python3"
    stale.mkdir(parents=True)
    (stale / "kernel.json").write_text(json.dumps({"argv": [str(stale / "gone")]}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("print(6 * 7)")])
    kernels.execute(notebook, tmp_path)
    assert notebook.cells[0].outputs[0].text == "42\n"


def test_a_kernel_starts_with_no_names_of_ours_and_ends_with_its_files_written(tmp_path):
    code = "print({'gc', 'atexit'} & set(dir()))\nf = open('left-open.txt', 'w')\nf.write('kept');"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    kernels.execute(notebook, tmp_path)
    assert [output.text for output in notebook.cells[0].outputs] == ["set()\n"]
    assert (tmp_path / "left-open.txt").read_text() == "kept"


def test_a_report_passes_on_the_readers_warnings_and_gives_its_advice_as_flags(run, tmp_path):
    rows = ["time,lat,lon,mag", "2020-01-01 10:00,0,0,2", "2020-01-02 11:00,1,1,3"]
    (tmp_path / "c.csv").write_text("\n".join(rows))
    assert run("analyze", "c.csv") == ""
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "1 event at exactly 0°, 0°" in page and "(Here: --timezone.)" in page


def test_analyze_survives_a_single_event(run, tmp_path):
    (tmp_path / "one.csv").write_text("time,lat,lon,depth,mag\n1650-01-01,89.9,180,5,6\n")
    assert run("analyze", "one.csv", "--start", "") == ""  # as from an empty shell variable
    assert "No b-value. It needs 10" in notes(tmp_path / "report.html")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "required"),
        (["analyze", "absent\n.csv"], "Cannot open it"),
        (["analyze", "a.csv", "--mc", "nan"], "invalid number"),
        (["analyze", "a.csv", "--mc", "2.03"], "not on the grid"),
        (["analyze", "a.csv", "--column", "ML"], "FIELD=NAME"),
        (["analyze", "a.csv", "-o", "./a.csv"], "would replace the catalog"),
        (["analyze", "a.csv", "--json", "a.csv"], "Give another --json"),
        (["analyze", "a.csv", "--json", "./report.html"], "Give another --json"),
        (["analyze", "a.csv", "--box", 0, 1, 0, 1, "--within", 0, 0, 5], "not allowed with"),
        (["analyze", "a.csv", "--depth", 0, 10], "needs a catalog with depth"),
        (["analyze", "a.csv", "-o", "absent/r.html"], "r.html"),
        (["notebooks", "a.csv"], "a.csv"),
        (["build", "."], "another site"),
    ],
)
def test_errors_are_one_line(run, tmp_path, arguments, message):
    (tmp_path / "a.csv").write_text("mag\n2.0\n2.5\n")
    (tmp_path / "index.html").touch()
    assert message in run(*arguments)


def test_without_the_book_extra_the_error_says_so(run, monkeypatch):
    monkeypatch.setattr(cli.importlib.util, "find_spec", lambda name: None)
    assert "'book' extra" in run("build", "site")


def test_printing_without_a_browser_fails_before_the_build(run, monkeypatch, tmp_path):
    pytest.importorskip("playwright", reason="`make install-ci` adds Playwright")
    monkeypatch.setenv("SEISMOBOOK_CHROMIUM", "absent")
    assert "'absent', which is not a program" in run("build", "site", "--pdf")
    assert not (tmp_path / "site").exists()
