"""The package's structs against the headers, by the C compiler."""

import ctypes
import os
import pathlib
import subprocess
import unittest

from steklov import _native

HEADERS = pathlib.Path(__file__).resolve().parents[2] / "include"


class Layout(unittest.TestCase):
    def test_each_member_is_where_the_header_has_it(self):
        structs = [value for value in vars(_native).values()
                   if isinstance(value, type) and issubclass(value, ctypes.Structure)]
        self.assertGreater(len(structs), 10)
        claims = []
        for struct in structs:
            name = struct.__name__
            claims.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
            for member, kind in struct._fields_:
                at = getattr(struct, member)
                claims.append(f"offsetof({name}, {member}) == {at.offset}")
                claims.append(f"sizeof((({name} *)0)->{member}) == {at.size}")
                claims.append(f"_Generic((({name} *)0)->{member}, double: 1, default: 0) == "
                              f"{int(kind is ctypes.c_double)}")
        source = "#include <steklov/verify.h>\n" + "".join(
            f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
        done = subprocess.run([os.environ.get("CC", "cc"), "-fsyntax-only", f"-I{HEADERS}", "-xc",
                               "-"], input=source, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
