"""Build Ictoscope for people without Python. Needs only Python's standard library.

python3 installer/build.py                makes dist/ictoscope/ and this system's installer
python3 installer/build.py --folder-only  stops at dist/ictoscope/
"""

import argparse
import subprocess
import sys
from pathlib import Path

from start import python_is_new_enough


def main() -> int:
    parser = argparse.ArgumentParser(description="Make dist/ictoscope/ and an installer of it.")
    parser.add_argument("--folder-only", action="store_true", help="make no installer")
    folder_only = parser.parse_args().folder_only
    if not python_is_new_enough():
        return 1

    from bootstrap.environment import Environment
    from bootstrap.messages import explained
    from bootstrap.system import ensure_build_tools

    installer = Path(__file__).resolve().parent
    # Not .venv: PyInstaller would take along whatever else is installed there.
    environment = Environment(installer.parent, "build/environment", ("pyinstaller",))

    def build() -> int:
        environment.ensure(dev=False)
        ensure_build_tools()
        command = [str(environment.program("python")), "-m", "standalone"]
        command += ["--folder-only"] if folder_only else []
        return subprocess.call(command, cwd=installer, env=environment.variables())

    return explained(build, environment.folder)


if __name__ == "__main__":
    sys.exit(main())
