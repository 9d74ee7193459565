"""The program's version, which every stored graph records."""

VERSION = "1.1.0"
