#!/usr/bin/env python3
"""check_manual.py PCF SOURCE_ROOT: hold the manual to the program.

In the README, the tutorial and the how-to pages, a code block after `<!-- file: NAME -->` is saved under that name, and
the commands of a `console` block are run and must print what the block shows; a line of `...` stands for any lines.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PCF, ROOT = (Path(argument).resolve() for argument in sys.argv[1:3])
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)```", re.S)
CODE = re.compile(r'^CODE\((\w+), "([a-z0-9-]+)"\)$', re.M)


def read(pattern: str) -> str:
    return "\n".join(path.read_text() for path in sorted(ROOT.glob(pattern)))


def help_of(*command: str) -> str:
    return subprocess.run([str(PCF), *command, "--help"], check=True, capture_output=True, text=True).stdout


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def run_session(self, session: str, folder: str) -> int:
        commands = re.split(r"^\$ ", session, flags=re.M)[1:]
        for command, _, shown in (text.partition("\n") for text in commands):
            printed = subprocess.run(
                ["bash", "-c", command],
                cwd=folder,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                env={**os.environ, "PATH": f"{PCF.parent}:{os.environ['PATH']}"},
            ).stdout
            printed = re.sub(r" +$", "", printed, flags=re.M)
            pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown.splitlines())
            self.assertTrue(re.fullmatch(pattern, printed), f"$ {command}\n{printed}")
        return len(commands)

    def run_page(self, page: str, least_commands: int = 3) -> None:
        commands = 0
        with tempfile.TemporaryDirectory() as folder:
            for name in ("connectors", "samples"):
                shutil.copytree(ROOT / name, Path(folder, name))
            Path(folder, "build").mkdir()
            Path(folder, "build/pcf").symlink_to(PCF)
            for name, language, body in BLOCK.findall(read(page)):
                self.assertFalse(language == "yaml" and not name, f"YAML that is never run:\n{body}")
                if name:
                    Path(folder, name).write_text(body)
                elif language == "console":
                    commands += self.run_session(body, folder)
        self.assertGreaterEqual(commands, least_commands)

    def test_the_readme_runs(self) -> None:
        self.run_page("README.md")

    def test_the_tutorial_runs(self) -> None:
        self.run_page("docs/getting-started/tutorial.md")

    def test_the_how_to_pages_run(self) -> None:
        # The commands of publish.md would reach a real service.
        pages = sorted(path.name for path in ROOT.glob("docs/how-to/*.md") if path.name != "publish.md")
        self.assertTrue(pages)
        for page in pages:
            with self.subTest(page):
                self.run_page(f"docs/how-to/{page}", least_commands=1)

    def test_every_command_and_option_is_described(self) -> None:
        commands = re.findall(r"^  ((?:schema )?[a-z]+) ", help_of(), re.M)
        self.assertIn("schema export", commands)
        for page in ("docs/reference/commands.md", "docs/pcf.1"):
            text = read(page).replace("\\-", "-")
            for command in commands:
                for word in [command, *re.findall(r"--[a-z-]+", help_of(*command.split()))]:
                    self.assertTrue(word in text, f"{page} lacks {word}")

    def test_the_diagnostic_codes_are_those_of_the_source(self) -> None:
        source = read("src/**/*.[ch]")
        described = {
            code
            for cell in re.findall(r"^\| (`.*?) \|", read("docs/reference/diagnostics/*.md"), re.M)
            for code in re.findall(r"`([a-z0-9-]+)`", cell)
        }
        table = dict(CODE.findall(read("src/base/codes.def")))
        self.assertEqual(set(table.values()), described)
        self.assertEqual(set(table), set(re.findall(r"\bPCF_DIAG_([A-Z0-9_]+)", source)))
        self.assertEqual(table, {name.upper().replace("-", "_"): name for name in table.values()})

    def test_includes_run_the_way_that_the_tour_says(self) -> None:
        layers = re.findall(r"^\| `src/(\w+)` ", read("docs/internals/source.md"), re.M)
        self.assertEqual(sorted(layers), sorted(path.name for path in ROOT.glob("src/*") if path.is_dir()))
        for rank, layer in enumerate(layers):
            used = set(re.findall(r'#include "(\w+)/', read(f"src/{layer}/**/*.[ch]")))
            self.assertEqual(used - {"pcf", *layers[: rank + 1]}, set(), layer)

    def test_the_steps_of_a_sync_call_one_way(self) -> None:
        steps = re.findall(r"^\| `sync/(\w+)` ", read("docs/internals/source.md"), re.M)
        self.assertEqual(sorted(steps), sorted(path.name for path in ROOT.glob("src/sync/*") if path.is_dir()))
        for rank, step in enumerate(steps):
            used = set(re.findall(r'#include "sync/([\w.]+)', read(f"src/sync/{step}/*.[ch]")))
            self.assertEqual(used - set(steps[: rank + 1]), set(), step)

    def test_each_kind_of_statement_has_its_folder(self) -> None:
        def holders(pattern: str) -> set[str]:
            files = (path for path in ROOT.glob("src/sync/**/*.[ch]") if re.search(pattern, path.read_text()))
            return {str(path.relative_to(ROOT / "src/sync")) for path in files}

        self.assertEqual(holders(r'"[^"\n]*\bbis_[A-Z]'), set())
        self.assertEqual({name.split("/")[0] for name in holders(r"(FROM|INTO|UPDATE|JOIN) pcf_")}, {"provenance"})
        self.assertEqual(holders(r"\bpcf_\w+_erase\("), {"prune/delete.c"})
        self.assertEqual(holders(r"\bsqlite3_(step|exec)\("), set())  # They would miss the rows of a bulk load.
        writers = holders(r"\bpcf_(writer|row|model)_(insert|update|reclass)\(|PCF_DB_RUN|pcf_db_(exec|run)\(")
        self.assertTrue(writers)
        self.assertEqual({name for name in writers if name.startswith(("job/", "map/"))}, set())

    def test_no_folder_is_a_pile(self) -> None:
        for folder in (path for path in ROOT.glob("src/**/*") if path.is_dir()):
            self.assertLessEqual(len(list(folder.glob("*.[ch]"))), 32, folder)

    def test_links_lead_somewhere(self) -> None:
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
            for link in re.findall(r"\]\((?!https?:)([^)\s]+)", page.read_text()):
                name, _, anchor = link.partition("#")
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name} links to {link}")
                self.assertTrue(not anchor or anchor in anchors_of(target), f"{page.name} links to {link}")


unittest.main(argv=sys.argv[:1])
