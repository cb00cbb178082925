"""The scripts that check the layers and count the trusted lines, on small made-up trees."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path("scripts").resolve()


class Structure(unittest.TestCase):
    def run_on(self, files, script, *arguments):
        if not hasattr(self, "root"):
            scratch = tempfile.TemporaryDirectory()
            self.addCleanup(scratch.cleanup)
            self.root = Path(scratch.name)
        for name, contents in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(contents)
            if path.suffix == ".c":
                compiled = self.root / "build" / Path(name).with_suffix(".o")
                compiled.parent.mkdir(parents=True, exist_ok=True)
                subprocess.run(["cc", "-I", self.root / "src", "-c", path, "-o", compiled],
                               check=True)
        done = subprocess.run([sys.executable, SCRIPTS / script, *arguments], cwd=self.root,
                              text=True, capture_output=True, check=False)
        return done.returncode, done.stdout + done.stderr

    def assert_refused(self, files, words):
        status, output = self.run_on(files, "check-layers.py")
        self.assertEqual(status, 1, output)
        self.assertIn(words, output)

    def test_a_chain_of_calls_passes_until_it_closes(self):
        chain = {"src/system/a.c": "void b(void); void a(void) { b(); }",
                 "src/system/b.c": "void c(void); void b(void) { c(); }",
                 "src/system/c.c": "void c(void) {}",
                 "src/search/d.c": "void a(void); void d(void) { a(); }"}
        self.assertEqual(self.run_on(chain, "check-layers.py")[0], 0)
        self.assert_refused({"src/system/c.c": "void a(void); void c(void) { a(); }"},
                            "circle of calls: system/")

    def test_a_circle_of_includes(self):
        self.assert_refused({"src/system/a.h": '#include "system/b.h"',
                             "src/system/b.h": '#include "system/a.h"'}, "circle of includes")

    def test_a_call_into_a_later_layer(self):
        self.assert_refused({"src/trusted/base/a.c": "void b(void); void a(void) { b(); }",
                             "src/search/b.c": "void b(void) {}"}, "a.c calls search/b.c")

    def test_one_theorem_may_not_include_another(self):
        self.assert_refused({"src/trusted/proof/one/a.h": '#include "trusted/proof/two/b.h"',
                             "src/trusted/proof/two/b.h": ""}, "not in an earlier layer")

    def test_threads_in_trusted_code(self):
        self.assert_refused({"src/trusted/cert/a.h": "#include <pthread.h>"}, "must not include")

    def test_a_folder_without_a_layer(self):
        self.assert_refused({"src/trusted/new/a.h": '#include "system/b.h"', "src/system/b.h": ""},
                            "is in no layer")

    def test_lines_are_counted_and_the_page_is_kept_current(self):
        page = "Top\n<!-- trusted lines: begin -->\n<!-- trusted lines: end -->\nEnd\n"
        tree = {"src/trusted/base/a.h": '/* two\n * lines */\n\nchar *s = "/*";\nint b; /* c */\n',
                "src/trusted/proof/segments/a.h": "int a;\n",
                "src/trusted/proof/duct/a.h": "int a;\nint b;\n", "docs/trusted-base.md": page,
                "src/trusted/check.c": '#include "trusted/base/a.h"\n'
                                       '#include "trusted/proof/segments/a.h"\n'}
        self.assertEqual(self.run_on(tree, "count-trusted.py", "--check")[0], 1)
        self.assertEqual(self.run_on({}, "count-trusted.py", "--write")[0], 0)
        self.assertRegex((self.root / "docs/trusted-base.md").read_text(),
                         r"(?s)^Top\n.*\| all \| 10 \| 7 \|\n.*segments\*\* \| 8 \| 5 \|\n.*End\n$")
        self.assertEqual(self.run_on({}, "count-trusted.py", "--check")[0], 0)
        grown = {"src/trusted/base/b.h": "int c;\n"}
        self.assertEqual(self.run_on(grown, "count-trusted.py", "--check")[0], 1)

    def test_the_count_follows_calls_and_leaves_only_the_tables_other_theorems(self):
        needed = {"check.c": "void table(void); int main(void) { table(); }",
                  "cert/table.c": "void s(void), d(void); void table(void) { s(), d(); }",
                  "proof/segments/s.c": "void l(void); void s(void) { l(); }",
                  "proof/any/l.c": "void l(void) {}"}
        idle = {"proof/duct/d.c": "void e(void); void d(void) { e(); }",
                "base/e.c": "void e(void) {}", "base/unused.h": ""}
        tree = {f"src/trusted/{name}": text for name, text in (needed | idle).items()}
        status, output = self.run_on(tree, "count-trusted.py", "--files")
        self.assertEqual(status, 0, output)
        self.assertCountEqual(output.split(), [f"src/trusted/{name}" for name in needed])


if __name__ == "__main__":
    unittest.main()
