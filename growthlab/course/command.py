"""The `growthlab` command."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from growthlab.course.notebooks import write_notebooks


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="growthlab", description="The growthlab course kit.")
    about = "write the chapters as Jupyter notebooks"
    notebooks = parser.add_subparsers(dest="command", required=True).add_parser(
        "notebooks", help=about, description=about
    )
    notebooks.add_argument("folder", type=Path, help="where to put them")
    notebooks.add_argument("--solutions", action="store_true", help="include the solutions")
    notebooks.add_argument(
        "--overwrite", action="store_true", help="replace notebooks already there, and any work"
    )
    options = parser.parse_args(arguments)
    try:
        kept = write_notebooks(
            options.folder, solutions=options.solutions, overwrite=options.overwrite
        )
    except OSError as error:
        parser.exit(1, f"Cannot write notebooks to {error.filename}: {error.strerror}.\n")
    if kept:
        print(f"Left as they were, since they may hold your work: {', '.join(kept)}")
        print("To replace them, add --overwrite. To keep both, choose another folder.")
    print(f'The notebooks are in {options.folder}. Open them with: jupyter lab "{options.folder}"')
