"""Installed from a wheel or a git URL, semrules runs away from the checkout, on the rules inside it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# The dependencies and the build backend are those of this environment, so nothing is downloaded.
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")


def run(*command, cwd, **variables):
    # Under a git hook, GIT_DIR and its like would point git at the real repository.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    done = subprocess.run(command, cwd=cwd, env=inherited | variables, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def pip(verb, *arguments, cwd):
    run(sys.executable, "-m", "pip", verb, *OFFLINE, *arguments, cwd=cwd)


def wheel(source):
    pip("wheel", "--wheel-dir", "dist", ".", cwd=source)
    (built,) = source.glob("dist/*.whl")
    return built


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    settings = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for step in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        run("git", *settings, *step, cwd=source)
    return f"git+{source.as_uri()}"


def listing(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("requirement", [wheel, git_url])
def test_an_install_runs_outside_the_checkout(requirement, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("engine", "rules", "fixtures"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in filter(Path.is_file, ROOT.iterdir()):
        if path.name != ".git":  # a file, in a worktree
            shutil.copy(path, source)
    pip("install", "--no-compile", "--target", site, requirement(source), cwd=tmp_path)
    source = source.rename(tmp_path / "gone")

    where = "import semrules._shipped as s; print(s.rules_folder()); print(s.fixtures_folder())"
    rules, fixtures = map(Path, run(sys.executable, "-c", where, cwd=tmp_path, PYTHONPATH=str(site)).splitlines())
    assert rules.is_relative_to(site.resolve())
    assert listing(rules) == listing(source / "rules")
    assert (site / "semrules" / "py.typed").is_file()
    assert list(site.glob("semrules-*.dist-info/licenses/LICENSE"))

    command = shutil.which("semrules", path=site / "bin")
    options = ("--day", "2024-01-15", "--unit", "DSU_CITY", "--format", "json")
    summary = json.loads(run(command, "profile", fixtures / "market-day", *options, cwd=tmp_path, PYTHONPATH=str(site)))
    assert summary["total"]["quantity_mwh"] == 35.6  # 24 MW for 84 minutes, and ramps of six and four
