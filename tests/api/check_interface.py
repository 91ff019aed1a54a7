#!/usr/bin/env python3
"""check_interface.py SOURCE_ROOT LIBRARY PROGRAM...: hold the headers and the library to what release 1.0 promised.

Each PROGRAM is released_program.c, built with the headers of that release or with today's.
"""
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT, LIBRARY, *PROGRAMS = (Path(argument).resolve() for argument in sys.argv[1:])
TODAY, RELEASED = ROOT / "include", ROOT / "tests/api/release-1.0"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]

# A program passes these with their size, or only ever holds a pointer to one. Any other struct keeps its size.
MAY_GROW = {
    *("pcf_sync_options", "pcf_unmap_options", "pcf_init_options", "pcf_loader_type"),
    *("pcf_result", "pcf_node_result", "pcf_progress", "pcf_diag", "pcf_node_info"),
    *("pcf_tree", "pcf_tree_node", "pcf_log", "pcf_trace"),
}


def run(*command: object, text: str = "", folder: str | None = None) -> str:
    done = subprocess.run([str(word) for word in command], input=text, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise AssertionError(f"{command} failed:\n{done.stderr}")
    return done.stdout


def code_of(*headers: Path) -> str:
    return re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers), flags=re.S)


def all_code(include: Path) -> str:
    return code_of(*sorted(include.glob("pcf/*.h")))


def functions_in(code: str, marks: str = "API|WRAPPER") -> set[str]:
    return set(re.findall(rf"^PCF_(?:{marks}) [\w *]+?(pcf_\w+)\(", code, re.M))


def layout_questions(code: str) -> list[str]:
    """C expressions for the size of each struct, the place and size of each member, and each constant."""
    questions = []
    for name, body in re.findall(r"^typedef struct (\w+) \{(.*?)^\}", code, re.S | re.M):
        questions.append(f"sizeof({name})")
        for member in re.findall(r"(\w+)[,;]", re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body)):
            questions += [f"offsetof({name}, {member})", f"sizeof((({name} *)0)->{member})"]
    for body in re.findall(r"\benum\b[^{]*\{(.*?)\}", code, re.S):
        questions += re.findall(r"PCF_\w+", body)
    return questions


def answers(include: Path, questions: list[str]) -> dict[str, int]:
    lines = "".join(f'printf("%ld\\n", (long){question});\n' for question in questions)
    with tempfile.TemporaryDirectory() as folder:
        source = f"#include <stdio.h>\n#include <pcf/pcf.h>\nint main(void) {{\n{lines}}}\n"
        run("cc", "-I", include, "-xc", "-", "-o", "ask", text=source, folder=folder)
        return dict(zip(questions, map(int, run(f"{folder}/ask").split()), strict=True))


class Interface(unittest.TestCase):
    def test_a_released_program_runs_as_it_did(self) -> None:
        self.assertEqual(len(PROGRAMS), 2)
        for program in PROGRAMS:
            with tempfile.TemporaryDirectory() as folder:
                self.assertEqual(run(program, folder=folder), (RELEASED / "output.txt").read_text(), program.name)

    def test_released_structs_and_constants_keep_their_layout(self) -> None:
        questions = layout_questions(all_code(RELEASED))
        self.assertLessEqual({"offsetof(pcf_loader_type, close)", "sizeof(pcf_log_job)", "PCF_NO"}, set(questions))
        fixed = [question for question in questions if question not in {f"sizeof({name})" for name in MAY_GROW}]
        self.assertEqual(answers(TODAY, fixed), answers(RELEASED, fixed))

    def test_released_functions_keep_their_types(self) -> None:
        declarations = re.findall(r"^PCF_API ([^;]+;)", all_code(RELEASED), re.M)
        self.assertEqual(len(declarations), len(functions_in(all_code(RELEASED))))
        source = "#include <pcf/pcf.h>\n" + "\n".join(declarations)
        run("cc", *STRICT, "-fsyntax-only", "-I", TODAY, "-xc", "-", text=source)

    def test_the_library_exports_the_headers_under_its_first_soname(self) -> None:
        self.assertRegex(run("objdump", "-p", LIBRARY), r"SONAME +libpcf\.so\.1\n")
        symbols = re.findall(r" [^A] (\w+)(?:@@(\S+))?$", run("nm", "--dynamic", "--defined-only", LIBRARY), re.M)
        self.assertEqual({name for name, _ in symbols}, functions_in(all_code(TODAY)))
        first = {name for name, version in symbols if version == "PCF_1.0"}
        self.assertEqual(first, functions_in(all_code(RELEASED)))

    def test_each_header_works_alone_from_c_and_cpp(self) -> None:
        self.assertLessEqual({p.name for p in RELEASED.glob("pcf/*.h")}, {p.name for p in TODAY.glob("pcf/*.h")})
        for header in sorted(TODAY.glob("pcf/*.h")):
            code = code_of(header)
            uses = "".join(f"void (*use_{name})(void) = (void (*)(void)){name};\n" for name in functions_in(code))
            for compiler in (["cc", "-xc", "-std=c11"], ["c++", "-xc++", "-std=c++11"]):
                with self.subTest(header=header.name, compiler=compiler[0]), tempfile.TemporaryDirectory() as folder:
                    source = f"#include <pcf/{header.name}>\n{uses}"
                    run(*compiler, *STRICT, "-I", TODAY, "-c", "-", "-o", "alone.o", text=source, folder=folder)
                    wanted = set(re.findall(r"\S*pcf_\S*", run("nm", "--undefined-only", "alone.o", folder=folder)))
                    self.assertEqual(wanted, functions_in(code, "API"))

    def test_every_function_is_tried_with_null(self) -> None:
        tried = set(re.findall(r"\b(pcf_\w+)\(", (ROOT / "tests/api/test_null.c").read_text()))
        takes_no_pointer = {"pcf_version", "pcf_diags_new", "pcf_init_format", "pcf_tree_kind_name"}
        self.assertEqual(functions_in(all_code(TODAY)) - takes_no_pointer - tried, set())

    def test_every_function_that_does_work_leaves_the_locale_of_the_host(self) -> None:
        source = "".join(path.read_text() for path in ROOT.glob("src/**/*.c"))
        bodies = dict(re.findall(r"^\w[\w *]*?(pcf_\w+)\([^{;]*\)\n\{\n(.*?)^\}", source, re.S | re.M))
        switching = {name for name, body in bodies.items() if "PCF_IN_C_LOCALE();" in body}
        working = set(re.findall(r"^PCF_API pcf_status (pcf_\w+)\(", all_code(TODAY), re.M)) - {"pcf_loader_fail"}
        self.assertIn("pcf_query_step", working)
        lacking = {name for name in working - switching if not switching & set(re.findall(r"\w+", bodies[name]))}
        self.assertEqual(lacking, set(), "start these with PCF_IN_C_LOCALE();")

    def test_the_command_uses_only_the_public_headers_and_base(self) -> None:
        source = "".join(path.read_text() for path in ROOT.glob("src/cli/**/*.[ch]"))
        self.assertLessEqual(set(re.findall(r'#include "(\w+)/', source)), {"pcf", "base", "cli"})


unittest.main(argv=sys.argv[:1])
