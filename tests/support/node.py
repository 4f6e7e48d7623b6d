"""Run the front end's TypeScript under Node, so that pytest can hold it to Python's answers."""

import json
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

FRONTEND = Path(__file__).parents[2] / "frontend"


def run_typescript(module: str, function: str, argument: Any = None) -> Any:
    """The result of `function(module, argument)`, both ways through JSON.

    `module` is a path under frontend/src, and `function` is JavaScript, such as
    "(m, cases) => cases.map((each) => m.formatPair(...each))".
    """
    # The argument is written as a literal, which unlike JSON can hold NaN and Infinity.
    script = (
        f"{_bundle(module)}\n"
        f"process.stdout.write(JSON.stringify(({function})(bundled, {json.dumps(argument)})));"
    )
    return json.loads(run_program("node", script=script))


@cache
def _bundle(module: str) -> str:
    options = ("--bundle", "--format=iife", "--global-name=bundled", "--log-level=error")
    return run_program("esbuild", str(FRONTEND / "src" / module), *options)


def run_program(program: str, *arguments: str, script: str = "") -> str:
    found = shutil.which(program, path=FRONTEND / "node_modules" / ".bin") or shutil.which(program)
    assert found, f"{program} is missing. Install Node, and run `npm ci` in frontend/."
    done = subprocess.run([found, *arguments], input=script, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout
