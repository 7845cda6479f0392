"""`python -m sympop` is the `sympop` command."""

from sympop.command import main

if __name__ == "__main__":
    main()
