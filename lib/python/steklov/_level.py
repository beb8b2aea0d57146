"""What a job of a study runs: solves the level that the last argument names."""

import sys

from ._calls import InputError, SteklovError, call, encoded

try:
    call("study_level", encoded(sys.argv[-1]))
except SteklovError as failure:
    print(f"steklov: {failure}", file=sys.stderr)
    sys.exit(2 if isinstance(failure, InputError) else 3)
