"""`python -m ecgqlib` is the `ecgq` command."""

from ecgqlib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
