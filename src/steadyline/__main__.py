"""`python -m steadyline`."""

from steadyline.cli import main

if __name__ == "__main__":
    main()
