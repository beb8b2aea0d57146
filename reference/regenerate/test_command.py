"""The command as its user meets it: a doctored table fails, and --out spares the references."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent
ORIGINAL = (PROGRAM.parent / "independent" / "derivative_jump.csv").read_text(encoding="utf-8")


class CommandTest(unittest.TestCase):
    """Each test runs the program on its own copy of the smallest table."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.table = self.folder / "derivative_jump.csv"
        self.table.write_text(ORIGINAL, encoding="utf-8")

    def doctor(self, old: str, new: str) -> None:
        """Replace some text of the copy."""
        self.assertIn(old, ORIGINAL)
        self.table.write_text(ORIGINAL.replace(old, new), encoding="utf-8")

    def expect(self, status: int, message: str, *options: str) -> None:
        """Run the program on the copy, and require that exit status and that message."""
        command = [sys.executable, "-B", str(PROGRAM), "--only", "derivative_jump"]
        command += ["--tables", str(self.folder), *options]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertIn(message, result.stdout + result.stderr)
        self.assertEqual(result.returncode, status)

    def test_a_wrong_last_digit_fails(self) -> None:
        self.doctor("0.07796", "0.07797")
        self.expect(1, "steps=10: value is 0.0779")

    def test_nan_fails(self) -> None:
        self.doctor("0.07796", "nan")
        self.expect(1, "the table's value is nan")

    def test_a_missing_row_fails(self) -> None:
        self.doctor("160,0.06927,0.00053\n", "")
        self.expect(1, "missing rows")

    def test_a_missing_table_fails(self) -> None:
        self.table.unlink()
        self.expect(1, "cannot be read")

    def test_out_refuses_the_folder_that_is_compared(self) -> None:
        self.expect(2, "name another folder", "--out", str(self.folder))
        self.assertEqual(self.table.read_text(encoding="utf-8"), ORIGINAL)

    def test_a_true_copy_is_met_and_written_with_its_columns(self) -> None:
        self.expect(0, "2 of  2 rows", "--out", str(self.folder / "new"))
        written = (self.folder / "new" / self.table.name).read_text(encoding="utf-8")
        self.assertIn("steps,value,error\n10,0.0779", written)


if __name__ == "__main__":
    unittest.main()
