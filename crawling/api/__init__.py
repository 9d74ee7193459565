"""The Python interface. Each function delivers the task that its command delivers.

Keyword arguments are inputs of the common block, such as MODEL="SSS" or ANOBOX=(0, 20). An array
is filled from its first element. Whatever is not given has its default.
"""
