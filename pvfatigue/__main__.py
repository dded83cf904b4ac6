"""`python -m pvfatigue`."""

from pvfatigue.cli import main

if __name__ == "__main__":
    main()
