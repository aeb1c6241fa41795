"""Set Ictoscope up if need be, then run it. Needs only Python's standard library.

python3 installer/start.py                     open the demo
python3 installer/start.py ARGS                run `ictoscope ARGS`
python3 installer/start.py test [PYTEST ARGS]  run the tests, with no display
"""

# This file keeps to old syntax, so that an old Python gets as far as the message.
import sys

OLDEST_PYTHON = (3, 11)


def python_is_new_enough() -> bool:
    if sys.version_info < OLDEST_PYTHON:
        sys.stderr.write(
            "Ictoscope needs Python {}.{} or later, and this is {}.{}: ".format(
                *(OLDEST_PYTHON + sys.version_info[:2])
            )
            + "install a newer one, from your system or python.org, and run this again with it.\n"
        )
        return False
    return True


def main() -> int:
    if not python_is_new_enough():
        return 1

    from bootstrap.launch import launch

    return launch(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
