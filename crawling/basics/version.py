"""The program's version, which every stored graph records."""

VERSION = "1.2.0"
