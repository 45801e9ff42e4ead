"""The same as `myco-lab run`. Try `python run.py --help`."""

import sys

from myco_lab.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]]))
